(* The runs of a link are the fact's numbers, each once, and its F has degree two. *)
From mathcomp Require Import all_ssreflect all_algebra zify.
From vldp Require Import Tables Argument Forms Link Numbers Leading Bits Schnorr.
Set Implicit Arguments.
Unset Strict Implicit.
Import GRing.Theory.

Section Runs.
Variable S : shape.
Hypothesis cuts_ok : valid_cuts S.
Local Notation d := (categories S).

Lemma mem_runs v : (v \in runs S) = (0 < span S v) && (v < d).
Proof. by rewrite mem_filter mem_iota. Qed.

Lemma run_fits v : v \in runs S -> digits (span S v) <= offset_size S.
Proof.
move=> inside; apply: leq_digits; elim: (runs S) inside => //= u us IH.
by rewrite inE leq_max => /orP[/eqP->|/IH->]; rewrite ?leqnn ?orbT.
Qed.

Lemma no_span v : labelled S -> span S v = 0.
Proof. by rewrite /span /cut => /nilP->; rewrite !nth_nil. Qed.

Lemma cuts_rise u v : u <= v <= d -> cut S u <= cut S v.
Proof.
case/orP: cuts_ok => [/nilP|/and3P[/eqP sized _ rising] /andP[le lt]].
  by rewrite /cut => ->; rewrite !nth_nil.
by apply: (sorted_leq_nth leq_trans leqnn 0 rising); rewrite // inE sized ltnS ?(leq_trans le).
Qed.

Lemma category_unique v m : v < d -> in_category S v m -> category_of S m = v.
Proof.
rewrite /in_category /category_of; case: ifP => [_ _ /eqP //|_ lt /andP[from to]].
have -> : d.-1 = v + (d.-1 - v) by lia.
rewrite iotaD count_cat (@eq_in_count _ _ predT) => [|u]; last first.
  by rewrite mem_iota /= => inside; apply: leq_trans from; apply: cuts_rise; lia.
rewrite count_predT size_iota (@eq_in_count _ _ pred0) ?count_pred0 ?addn0 // => u.
by rewrite mem_iota /= => inside; apply/negbTE; rewrite -ltnNge (leq_trans to) // cuts_rise //; lia.
Qed.

Lemma category_exists m : m < fact_size S ->
  category_of S m < d /\ in_category S (category_of S m) m.
Proof.
move=> small; suff [v lt inside] : exists2 v, v < d & in_category S v m
  by rewrite (category_unique lt inside).
move: cuts_ok small; rewrite /valid_cuts /fact_size /in_category.
case: (labelled S) => /= [_ lt|/and3P[_ /eqP first _]]; first by exists m.
elim: d => [|k IH lt]; first by rewrite first.
case: (ltnP m (cut S k)) => [/IH[v /ltnW]|from]; first by exists v.
by exists k; rewrite ?from.
Qed.

Lemma category_has_run m : ~~ labelled S -> m < fact_size S -> category_of S m \in runs S.
Proof.
move=> /negbTE numbers /category_exists[lt]; rewrite mem_runs lt /in_category numbers /span; lia.
Qed.

End Runs.

Lemma size_input_weights (S : shape) : size (input_weights S) = input_size S.
Proof.
by rewrite /input_weights; case: (table_of S) => /= *;
  rewrite ?size_range_weights ?size_iota ?size_mkseq.
Qed.

Lemma input_le_entries (S : shape) : input_size S <= first_pick S <= entries S.
Proof. by rewrite /entries /first_offset /first_pick; lia. Qed.

Local Open Scope ring_scope.

Section Picks.
Variables (K : fieldType) (w : nat -> K).

Lemma weigh_picked ws start : weigh ws w start = picked (fun v => v%:R) ws w start.
Proof. by elim: ws start => //= a ws IH start; rewrite IH mulrC. Qed.

Lemma picked_none f vs start :
  spells w start [seq false | _ <- vs] -> picked f vs w start = 0.
Proof. by elim: vs start => //= v vs IH start /spells_cons[-> /IH->]; rewrite mul0r addr0. Qed.

Lemma picked_one f vs v start : uniq vs -> v \in vs ->
  spells w start [seq u == v | u <- vs] -> picked f vs w start = f v.
Proof.
elim: vs start => //= u vs IH start /andP[new rest]; rewrite inE => inside /spells_cons[-> bits].
case: (eqVneq v u) inside => [same _|_ /= inside]; last by rewrite mul0r add0r IH.
rewrite mul1r picked_none ?addr0 ?same //; congr spells: bits; apply/eq_in_map => t.
by rewrite same; apply: contraTF => /eqP->.
Qed.

(* The input's form gives the input that the bits spell. *)
Lemma input_spells (S : shape) bits : spells w 0 bits -> size bits = input_size S ->
  (if table_of S is OUE d _ _ _
   then (input_of S bits < d)%N /\ bits = input_bits S (input_of S bits) else True) ->
  input S w = (input_of S bits)%:R.
Proof.
move=> B; rewrite -size_input_weights /input /input_weights.
case: (table_of S) => [d ? ?|d ? ? ?|d ? ? ?] /= /esym sized; try by rewrite (weigh_spells B).
case=> lt E; rewrite weigh_picked (@picked_one _ _ (index true bits)) ?iota_uniq ?mem_iota //.
by rewrite {1}E in B.
Qed.

End Picks.

Section Leads.
Variables (K : finFieldType) (S : shape) (C : pred K) (z : K -> nat -> K) (w : nat -> K).
Hypothesis affine : forall i, (i < entries S)%N -> leads C 1 (z^~ i) (w i).
Hypothesis number : leads C 1 (z^~ (at_number S)) (w (at_number S)).

Let leads_places vs start : {subset vs <= runs S} -> (start + size vs <= entries S)%N ->
  leads C 2 (fun c => picked (place S c (z c)) vs (z c) start) (picked (place S 1 w) vs w start).
Proof.
elim: vs start => [|v vs IH] start /= inside fit; first exact: leads_zero.
apply: leadsD; last first.
  by apply: IH => [u there|]; rewrite ?addSnnS // inside // inE there orbT.
apply: leads_square; first by apply/affine/(leq_trans _ fit); rewrite addnS ltnS leq_addr.
apply/(leadsD (leads_scale _ (leads_id C)))/(leads_weigh affine).
by rewrite size_range_weights leq_add2l run_fits // inside ?mem_head.
Qed.

Lemma leads_checks : lead_all C (fun c => checks S c (z c)) (checks S 1 w).
Proof.
have c := leads_id C; have picks : (first_pick S + size (runs S) <= entries S)%N := leq_addr _ _.
have pledged : leads C 1 (fun c => input S (z c)) (input S w).
  by apply: (leads_weigh affine); rewrite size_input_weights; have := input_le_entries S; lia.
rewrite /checks; case: (labelled S); first exact/lead_one/(leads_square c)/leadsB.
apply: lead_cat.
  by apply: lead_mkseq => b lt; apply: (leads_bit_check affine);
    rewrite /entries /first_offset; lia.
apply: (@lead_mkseq _ _ 3 (fun c => nth 0 [:: one_hot_check S c (z c); category_check S c (z c);
  fact_check S c (z c)]) (nth 0 [:: one_hot_check S 1 w; category_check S 1 w; fact_check S 1 w])).
case=> [|[|[|]]] // _.
- by apply/(leads_square c)/(leadsB _ c)/(leads_weigh affine); rewrite size_nseq.
- exact/(leads_square c)/(leadsB _ pledged)/(leads_weigh affine).
exact/(leadsB (leads_square c number))/leads_places.
Qed.

End Leads.

Lemma link_regular (K : finFieldType) (V : lmodType K) S (gen : generators V) own P0 Q vouched x :
  regular (statement S gen own P0 Q vouched x).
Proof.
split=> [[|[|[|]]] // _|z w Z]; try exact: linear_commitment.
  exact: linear_add (linear_term _ _) (linear_term _ _).
exact: (leads_checks (fun i _ => Z i) (Z _)).2.
Qed.

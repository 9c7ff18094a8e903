(* An honest holder has a witness, and its link adds nothing to its report. *)
From mathcomp Require Import all_ssreflect all_algebra zify.
From vldp Require Import Tables Chance Argument Groups Forms Link.
From vldp Require Import Numbers Counting Law Leading Bits Schnorr Hiding Extraction LinkCheck.
Set Implicit Arguments.
Unset Strict Implicit.
Import GRing.Theory.

Section Honest.
Variables (K : finFieldType) (V : lmodType K) (gen : generators V) (own : bases V) (S : shape).
Variables (m : nat) (others : nat -> K) (gamma0 gammaQ gamma : K).
Hypotheses (cuts_ok : valid_cuts S) (small : m < fact_size S).
Local Notation v := (category_of S m).
Local Notation w := (nth 0%R (witness S m others gamma0 gammaQ gamma)).

Let size_pledged : size (pledged S m others) = first_pick S.
Proof. by rewrite size_cat size_mkseq size_map size_input_bits. Qed.

Let size_helpers : size (helper_bits S m) = size (runs S) + offset_size S.
Proof.
rewrite !size_cat size_map size_nseq size_range_bits subnKC //.
by case: (boolP (labelled S)) => [/no_span->|?] //; apply/run_fits/category_has_run.
Qed.

Let size_secrets : size (secrets S m others) = entries S.
Proof. by rewrite size_cat size_pledged size_map size_helpers addnA. Qed.

Let after k : w (k + entries S) = nth 0%R [:: gamma0; gammaQ; m%:R%R; gamma] k.
Proof. by rewrite nth_cat size_secrets ltnNge leq_addl addnK. Qed.

Let helper : spells w (first_pick S) (helper_bits S m).
Proof. by rewrite /witness -catA -size_pledged; apply: spells_scalars. Qed.

Local Open Scope ring_scope.

Let inputE : input S w = v%:R.
Proof.
have [listed _] := category_exists cuts_ok small; rewrite -(input_bitsK listed).
apply: input_spells; first by rewrite /witness -!catA; apply: (@spells_scalars K [::]).
  exact: size_input_bits.
by rewrite (input_bitsK listed); move: v listed => u; case: (table_of S).
Qed.

Let all_zero : all (eq_op^~ 0) (checks S 1 w).
Proof.
have [_] := category_exists cuts_ok small; have := category_has_run cuts_ok _ small.
have : w (at_number S) = m%:R := after 2.
rewrite /checks /in_category /label_check /one_hot_check /category_check /fact_check inputE => ->.
case: (labelled S) => [_ /eqP<-|/(_ isT) has_run /andP[from to]].
  by rewrite /= subrr mulr0 eqxx.
rewrite all_cat; apply/andP; split.
  by apply/all_mkseqP => b lt; apply: (spells_checked helper); rewrite size_helpers.
have once : uniq (runs S) by rewrite filter_uniq ?iota_uniq.
have /spells_cat[picks /spells_cat[]] := helper; rewrite size_map;
  move: w picks => z picks offset _.
rewrite (weigh_spells picks) ?number_ones ?size_nseq ?size_map // count_map.
rewrite (count_uniq_mem v once) has_run weigh_picked !(picked_one _ once has_run picks).
rewrite /place (weigh_range offset); last by rewrite /span; lia.
by rewrite /= mulr1 -natrD subnKC // !mul1r !subrr eqxx.
Qed.

Lemma link_witness x : is_witness
  (statement S gen own (pledge S gen m others gamma0) (helpers S gen m others gammaQ)
     (voucher own m%:R gamma) x)
  (witness S m others gamma0 gammaQ gamma).
Proof.
split; [by rewrite size_cat size_secrets addn4 | | exact: series_zero].
case=> [|[|[|]]] // _; rewrite /equation_at /= ?(after 0) ?(after 1) ?(after 2) ?(after 3) //.
  by apply: eq_commitment => b lt; rewrite /witness -catA [RHS]nth_cat size_pledged lt.
by apply: eq_commitment => b lt; rewrite [RHS]nth_cat size_secrets lt.
Qed.

End Honest.

Lemma showing_complete (K : finFieldType) (V : lmodType K) (gen : generators V) own S X
    (ask : challenger V X) seen m others gamma0 gamma coins :
  valid_cuts S -> m < fact_size S ->
  let: (vouched, Q, (announced, response)) :=
    showing gen own S ask seen m others gamma0 gamma coins in
  accepts gen
    (statement S gen own (pledge S gen m others gamma0) Q vouched (pick_x ask seen vouched Q))
    announced (pick_c ask seen vouched Q announced) response.
Proof.
move=> cuts_ok small; apply: (schnorr_complete gen (link_regular _ _ _ _ _ _ _)).
exact: link_witness.
Qed.

Section Hiding.
Variables (K : finFieldType) (V : lmodType K) (gen : generators V) (own : bases V) (S : shape).
Hypotheses (cuts_ok : valid_cuts S) (cyclic : generates (J gen)).
Variables (X : Type) (ask : challenger V X).
Local Notation show := (showing gen own S ask).

Lemma showing_hides seen m m' others others' gamma0 gamma0' gamma gamma' :
  m < fact_size S -> m' < fact_size S ->
  pledge S gen m others gamma0 = pledge S gen m' others' gamma0' ->
  voucher own m%:R%R gamma = voucher own m'%:R%R gamma' ->
  same_law (show seen m others gamma0 gamma) (show seen m' others' gamma0' gamma').
Proof.
move=> lt lt' P0 vouched; have [h inj swap] := commitment_swap cyclic (first_pick S) (entries S)
  (nth 0%R (secrets S m others)) (nth 0%R (secrets S m' others')).
apply: (same_law_pair inj) => g event.
have Q : helpers S gen m' others' (h g) = helpers S gen m others g := swap g.
rewrite /showing; cbn [fst snd]; rewrite -P0 -vouched Q.
apply: (schnorr_hides (link_regular _ _ _ _ _ _ _) cyclic _ _ _ (fun t => event (_, _, t))).
  exact: link_witness.
by rewrite P0 -[X in statement _ _ _ _ X]Q vouched; apply: link_witness.
Qed.

Hypothesis blinds : generates (Jv own).

Lemma voucher_uniform m : bijective (voucher own m).
Proof. exact: (@blinded_uniform _ _ (Generators 0%R 0%R (Jv own) (fun=> 0%R))). Qed.

Lemma link_hides seen m m' others others' gamma0 gamma0' : m < fact_size S -> m' < fact_size S ->
  pledge S gen m others gamma0 = pledge S gen m' others' gamma0' ->
  same_law (fun coins => show seen m others gamma0 coins.1 coins.2)
           (fun coins => show seen m' others' gamma0' coins.1 coins.2).
Proof.
move=> lt lt' P0; have [open _ openK] := voucher_uniform m'%:R%R.
apply: (same_law_pair (inj_comp (can_inj openK) (bij_inj (voucher_uniform m%:R%R)))) => gamma.
by apply: showing_hides => //=; rewrite openK.
Qed.

(* The link of one fixed number, made to fit P0, stands in for the link of any other. *)
Lemma linked_private (A : finType) (report : nat -> A -> X) (P0 : X -> V) others gamma0 :
  private S report ->
  (forall m a, P0 (report (category_of S m) a) = pledge S gen m (others a) (gamma0 a)) ->
  keeps_private S (fun m coins => let seen := report (category_of S m) coins.1 in
    (seen, show seen m (others coins.1) (gamma0 coins.1) coins.2.1 coins.2.2)).
Proof.
move=> hidden pledges m m' event lt lt'.
have [open _ openK] : bijective (pledge S gen m (fun=> 0%R)) by apply: commitment_uniform.
pose weight seen :=
  ways (fun coins => event (seen, show seen m (fun=> 0%R) (open (P0 seen)) coins.1 coins.2)).
have [N bounded] : exists N, forall seen, weight seen <= N.
  by eexists => seen; rewrite /weight waysE; apply: max_card.
have layers k : k < fact_size S ->
    ways (fun coins => event (let seen := report (category_of S k) coins.1 in
      (seen, show seen k (others coins.1) (gamma0 coins.1) coins.2.1 coins.2.2)))
    = \sum_(i < N) ways (fun a => i < weight (report (category_of S k) a)).
  move=> small; rewrite ways_pair [RHS]exchange_big; apply: eq_bigr => a _.
  set seen := report _ a; transitivity (weight seen).
    have same := etrans (esym (pledges k a)) (esym (openK (P0 seen))).
    exact: (link_hides seen small lt same (fun t => event (seen, t))).
  rewrite -[LHS]card_ord -sum1_card (big_ord_widen _ (fun=> 1) (bounded seen)).
  by rewrite [LHS]big_mkcond; apply: eq_bigr => i _; case: (_ < _).
rewrite (layers m lt) (layers m' lt') !big_distrr leq_sum // => i _.
by apply: (hidden _ _ (fun seen => i < weight seen)); apply: (category_exists cuts_ok _).1.
Qed.

End Hiding.

Section Exchanges.
Variables (K : finFieldType) (V : lmodType K) (gen : generators V) (own : bases V).
Variables (T : table) (cuts : seq nat).
Hypotheses (cyclic : generates (J gen)) (blinds : generates (Jv own)).

Lemma compact_pledges offer_for x_for c_for m coins (S := for_compact T cuts) :
  (Compact.view T gen offer_for x_for c_for (category_of S m) coins).1.1
  = pledge S gen m (fun=> 0%R) coins.1.2.
Proof.
by case: coins => -[? ?] [[? ?] ?]; rewrite /pledge /pledged /first_pick cats0 addn0.
Qed.

Lemma coin_pledges offer_for x_for c_for m coins (S := for_coin T cuts) :
  (Coin.view T gen offer_for x_for c_for (category_of S m) coins).1.1
  = pledge S gen m (fun j => (item coins.1.1 j)%:R%R) coins.1.2.
Proof. by case: coins => -[? ?] [? ?]. Qed.

Arguments compact_pledges : clear implicits.
Arguments coin_pledges : clear implicits.

Lemma compact_private offer_for x_for c_for ask (S := for_compact T cuts) : valid_cuts S ->
  private T (Compact.view T gen offer_for x_for c_for) ->
  keeps_private S (compact_view gen own T cuts offer_for x_for c_for ask).
Proof.
move=> cuts_ok hidden.
exact: (linked_private cuts_ok cyclic ask blinds (P0 := fun seen => seen.1.1) hidden
  (compact_pledges offer_for x_for c_for)).
Qed.

Lemma coin_private offer_for x_for c_for ask (S := for_coin T cuts) : valid_cuts S ->
  private T (Coin.view T gen offer_for x_for c_for) ->
  keeps_private S (coin_view gen own T cuts offer_for x_for c_for ask).
Proof.
move=> cuts_ok hidden.
exact: (linked_private cuts_ok cyclic ask blinds (P0 := fun seen => seen.1.1) hidden
  (coin_pledges offer_for x_for c_for)).
Qed.

End Exchanges.

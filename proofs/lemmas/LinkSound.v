(* V1 to V3 and F put the vouched number in the pledged category. *)
From mathcomp Require Import all_ssreflect all_algebra zify.
From vldp Require Import Tables Chance Argument Groups Forms Link.
From vldp Require Import Numbers Counting Law Leading Bits Schnorr Extraction LinkCheck.
Set Implicit Arguments.
Unset Strict Implicit.
Import GRing.Theory.
Local Open Scope ring_scope.

Lemma size_runs S : (size (runs S) <= categories S)%N.
Proof. by rewrite size_filter (leq_trans (count_size _ _)) ?size_iota. Qed.

Lemma input_sound (K : fieldType) (S : shape) (P0 : representation K) :
  valid S -> large K (Groups.order_needed S) -> holds_input S P0 ->
  (pledged_input S P0 < input_limit S)%N /\
  input S (fun b => P0`_(of_G_ b)) = (pledged_input S P0)%:R.
Proof.
pose w b := P0`_(of_G_ b); move=> ok big [C one]; have {}C : checked w 0 (input_size S) := C.
rewrite -[pledged_input S P0]/(input_at w S) (input_spells (checked_spells C)) ?size_mkseq //.
  split=> //; case: (table_of S) ok big C one => [d ? ?|d ? ? ?|d ? ? ?] ok big C one.
  - by apply: range_below; move: ok => /=; lia.
  - exact: (one_hot_sound big ok C one).1.
  exact: binary_below.
case: (table_of S) ok big C one => // d ? ? ? ok big C one.
have [lt each] := one_hot_sound big ok C one; split=> //.
apply: eq_mkseq_below => j /each->; rewrite /input_at.
by case: (j == _); rewrite ?eqxx // eq_sym oner_eq0.
Qed.

Section Checks.
Variables (K : fieldType) (S : shape) (w : nat -> K) (v m : nat).
Hypotheses (cuts_ok : valid_cuts S) (big : large K (order_needed S)).
Hypotheses (listed : (v < input_limit S)%N) (small : (m < fact_size S)%N).
Hypotheses (inputE : input S w = v%:R) (numberE : w (at_number S) = m%:R).

Let same a b : (a <= fact_size S + input_limit S)%N -> (b <= fact_size S + input_limit S)%N ->
  1 * (a%:R - b%:R) == 0 :> K -> a = b.
Proof.
by move=> ? ?; rewrite mul1r subr_eq0 => /eqP/(large_inj big); apply; rewrite /order_needed addn1.
Qed.

Lemma checks_sound : all (eq_op^~ 0) (checks S 1 w) -> (v < categories S)%N /\ in_category S v m.
Proof.
have limit := categories_le_limit S; have few := size_runs S.
have : fact_size S = if labelled S then categories S else cut S (categories S) by [].
rewrite /checks /in_category /label_check /one_hot_check /category_check /fact_check inputE numberE.
case: (labelled S) => top.
  by case/andP=> /same <-; rewrite -?top //; lia.
rewrite all_cat => /andP[/all_mkseqP bits /and4P[one category fact _]].
have C start count : (first_pick S <= start)%N -> (start + count <= entries S)%N ->
    checked w start count.
  rewrite /entries /first_offset => from to b inside.
  by rewrite -(@subnKC (first_pick S) b) ?bits //; lia.
have picks := checked_spells (C _ (size (runs S)) (leqnn _) (leq_addr _ _)).
have : size (bits_at w (first_pick S) (size (runs S))) = size (runs S) by rewrite size_mkseq.
move: (bits_at _ _ _) picks => e picks sized; have counted := count_size id e.
move: one; rewrite (weigh_spells picks) ?number_ones ?size_nseq // => /(@same _ 1%N) one.
have {}one : count id e = 1%N by apply: one; lia.
have lt : (index true e < size (runs S))%N.
  by rewrite -sized index_mem; have /hasP[[] //] : has id e by rewrite has_count one.
have once : uniq (runs S) by rewrite filter_uniq ?iota_uniq.
have has_run := mem_nth 0%N lt; set u := nth _ _ _ in has_run.
have E : e = [seq t == u | t <- runs S].
  apply: (@eq_from_nth _ false); rewrite ?size_map // sized => i inside.
  by rewrite one_hot // (nth_map 0%N) // nth_uniq.
rewrite E in picks; have := has_run; rewrite mem_runs => /andP[pos below].
move: category fact; rewrite weigh_picked !(picked_one _ once has_run picks) /place.
have [|offset short ->] := @checked_range _ w _ (first_offset S) pos.
  by apply: C; rewrite ?leq_addr // leq_add2l run_fits.
have end_fits : (cut S u.+1 <= fact_size S)%N by rewrite top cuts_rise // below /=.
rewrite /span in short; rewrite mulr1 -natrD => /same <-; try lia.
by rewrite mul1r -[_ - _]mul1r => /same->; lia.
Qed.

End Checks.

Lemma link_represents (K : finFieldType) (V : lmodType K)
    (real : {linear {poly K} -> V}) S P0 Q vouched x :
  let given k := real (formal K k) in
  represents real (statement S (generators_in (formal K)) (bases_in (formal K)) P0 Q vouched x)
    (statement S (generators_in given) (bases_in given) (real P0) (real Q) (real vouched) x).
Proof.
split=> // -[|[|[|]]] // _; split=> // z; rewrite /equation_at /= ?real_commitment //.
by rewrite (linearD real) !(linearZZ real).
Qed.

Lemma coef_voucher (K : fieldType) (m gamma : K) :
  (voucher (bases_in (formal K)) m gamma)`_of_Hv = m.
Proof. by rewrite coefD coef_at coef_away ?addr0. Qed.

Section Sound.
Variables (K : finFieldType) (V : lmodType K) (real : {linear {poly K} -> V}) (S : shape).
Variables (P0 Q vouched : {poly K}) (client : strategy K).
Hypothesis often : (error S * #|K| < ways (passes S real P0 Q vouched client))%N.
Local Notation gen := (generators_in (formal K)).
Local Notation own := (bases_in (formal K)).
Local Notation rel := (statement S gen own P0 Q vouched).

Let many : (size (runs S) + offset_size S + 3 < #|promising rel client 2|)%N.
Proof. by apply: (many_promising (link_represents real S P0 Q vouched)); rewrite -addnA. Qed.

Let w i := if (i < entries S)%N then (if (i < first_pick S)%N then P0 else Q)`_(of_G_ i)
           else vouched`_of_Hv.

Let numberE : w (at_number S) = vouched`_of_Hv.
Proof. by rewrite /w /at_number ifF //; lia. Qed.

Let all_zero : all (eq_op^~ 0) (checks S 1 w).
Proof.
apply: (series_roots (S := promising rel client 2)) => [|x Sx].
  apply: leq_trans (ltnW many); rewrite /checks.
  by case: (labelled S); rewrite ?size_cat ?size_mkseq // addn3.
apply: (top_vanishes Sx); apply: (leads_checks _ _).2 => [i lt|]; last first.
  by rewrite numberE; apply: (@response_leads _ (rel x) _ _ 2%N) => // y; apply: coef_voucher.
rewrite /w lt; case: ltnP => side;
  [apply: (@response_leads _ (rel x) _ _ 0%N) | apply: (@response_leads _ (rel x) _ _ 1%N)] => // y;
by apply: coef_commitment; rewrite ?side.
Qed.

Lemma link_opens : exists z gamma0 gammaQ m gamma,
  [/\ P0 = commitment gen 0 (first_pick S) z gamma0,
      Q = commitment gen (first_pick S) (entries S) z gammaQ & vouched = voucher own m gamma].
Proof.
have /card_gt0P[x Sx] := leq_ltn_trans (leq0n _) many.
have [z E] := solution_exists (link_regular S gen own P0 Q vouched x) (ltnW Sx).
by exists z; do 4 eexists; split; [apply: (E 0%N) | apply: (E 1%N) | apply: (E 2%N)].
Qed.

Lemma link_category m gamma :
  valid S -> valid_cuts S -> large K (Groups.order_needed S) -> large K (order_needed S) ->
  holds_input S P0 -> (m < fact_size S)%N -> vouched = voucher own m%:R gamma ->
  in_category S (pledged_input S P0) m /\ pledged_input S P0 = category_of S m.
Proof.
move=> ok cuts_ok big bigger /(input_sound ok big)[listed inputE] small signed.
have [||lt inside] := checks_sound cuts_ok bigger listed small _ _ all_zero.
- rewrite -inputE; apply: eq_weigh => b; rewrite size_input_weights add0n => lt.
  have /andP[fits fit] := input_le_entries S; have early := leq_trans lt fits.
  by rewrite /w early (leq_trans early).
- by rewrite numberE signed coef_voucher.
by rewrite (category_unique cuts_ok lt inside).
Qed.

End Sound.

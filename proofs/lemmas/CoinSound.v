(* The pledge and the offer fix the output of the coin protocol. *)
From mathcomp Require Import all_ssreflect all_algebra zify ring.
From vldp Require Import Tables Chance Argument Groups Forms Coin.
From vldp Require Import Numbers Counting Law Leading Bits Schnorr Extraction CoinCheck.
Set Implicit Arguments.
Unset Strict Implicit.
Import GRing.Theory.
Local Open Scope ring_scope.

Section Checks.
Variables (K : finFieldType) (T : table) (o : offer) (ys : seq nat) (w : nat -> K).
Hypotheses (ok : valid T) (big : large K (order_needed T)) (offer_ok : valid_offer T o).
Local Notation n := (slots T).
Local Notation v := (input_at w T).
Hypothesis input : checked w 0 (input_size T).
Hypothesis later : forall b, (first_later T <= b < entries T)%N -> bit_check 1 w b == 0.
Hypothesis zero : all (eq_op^~ 0) (constraints T 1 w).

Lemma forms_sound : (v < input_limit T)%N /\
  forall j y, (j < columns T)%N -> (y < outcomes T)%N -> value T o 1 w j = y%:R ->
    y = column_value T (key o) v j.
Proof.
have : checked w (first_later T) (digits (key_size T)).
  by move=> b /andP[from to]; rewrite later // from (leq_trans to) ?later_le_truthful.
case: T ok big offer_ok.1 input zero => [d high low|d ? ? ?|d g ? ?] Vd large keys bits /=.
- move=> _ _; have small : (input_at w (KRR d high low) < d)%N by apply: range_below;
  move: Vd => /=; lia.
  split=> // j y _ lt; rewrite
    (weigh_spells (checked_spells bits)) ?size_mkseq ?size_range_weights //.
  move/esym/(large_inj large); apply; move: Vd small; rewrite /order_needed /input_at /=; nia.
- rewrite mul1r andbT => /(one_hot_sound large Vd bits)[small each] _; split=> // j y /each-> lt.
  by move/esym/(large_inj large); apply; move: Vd; rewrite /order_needed /=; lia.
by move=> _ quotient; split=> [|j y _]; [apply: binary_below | apply: hash_sound].
Qed.

(* The checks of one column name a slot, which holds the output. *)
Lemma column_sound j : (j < columns T)%N -> (nth 0 ys j < outcomes T)%N ->
  position_check T o ys 1 w j == 0 -> truth_check T o ys 1 w j == 0 ->
  exists s (wrap : bool), [/\ (s < n)%N, entry T (column_value T (key o) v j) s = nth 0%N ys j
    & w (at_rotation T j) + (coin o j)%:R - n%:R * wrap%:R = s%:R].
Proof.
move=> lt y_ok; have := column_le_entries lt; have := later_le_truthful T j.
rewrite /at_offset => from to.
have placed r : (0 < length r /\ digits (length r) <= offset_size T)%N ->
    exists2 s, within r s & place T 1 w r j = s%:R.
  case=> pos short; have [|offset small E] := @checked_range _ w _ (at_offset T j) pos.
    by rewrite /at_offset => b inside; apply: later; lia.
  by exists (start r + offset)%N; rewrite /within /place ?E ?mulr1 ?natrD //; lia.
rewrite /position_check /truth_check (@bit_checkP _ w (at_wrap T j)) ?later /at_wrap //;
  last by lia.
rewrite (@bit_checkP _ w (at_truthful T j)) ?later //; last by lia.
move: (w _.+1 == 1) => wrap; case: (w _ == 1); rewrite ?subrr !mul0r !subr0 !mul1r !mulr1 !subr_eq0.
  have [s /(in_truth_run ok (column_value T (key o) v j))[small E] ->] :=
    placed _ (truth_run_fits ok).
  by move=> /eqP slot /eqP/(forms_sound.2 _ _ lt y_ok) ->; exists s, wrap.
have [s /(in_run_of ok (column_value T (key o) v j) y_ok)[small E] ->] :=
  placed _ (run_of_fits ok (nth 0%N ys j)).
by move=> /eqP slot _; exists s, wrap.
Qed.

End Checks.

Lemma slot_fixed (K : fieldType) n (rho : K) tau s (wrap : bool) :
  large K (3 * n) -> (tau < n)%N -> (s < n)%N -> rho + tau%:R - n%:R * wrap%:R = s%:R ->
  ((tau + find (fun r => r%:R == n%:R + rho)%R (iota 0 (3 * n))) %% n)%N = s.
Proof.
move=> big coin_ok small E; pose r := (n + n * wrap + s - tau)%N.
have lt : (r < 3 * n)%N by rewrite /r; case: (wrap); lia.
have -> : n%:R + rho = r%:R.
  rewrite natrB -?addnA ?(leq_trans (ltnW coin_ok)) ?leq_addr // !natrD natrM -E.
  by move: (n%:R) (tau%:R) (wrap%:R) => ? ? ?; ring.
rewrite (@eq_in_find _ _ (pred1 r)) => [|i]; last first.
  by rewrite mem_iota /= => ?; apply/eqP/eqP => [/(large_inj big)|] ->.
rewrite -/(index r _) -[r in index r](nth_iota 0 0 lt) index_uniq ?size_iota ?iota_uniq //.
by rewrite subnKC -?addnA ?(leq_trans (ltnW coin_ok)) ?leq_addr // modnDl mulnC modnMDl modn_small.
Qed.

Lemma coin_represents (K : finFieldType) (V : lmodType K)
    (real : {linear {poly K} -> V}) T P0 o b x :
  represents real (statement T (generators_in (formal K)) P0 o b x)
    (statement T (generators_in (fun k => real (formal K k))) (real P0) o
      (Body (outputs b) (real (P1 b))) x).
Proof. by split=> // -[|[|]] // _; split=> // z; rewrite /equation_at /= real_commitment. Qed.

Section Sound.
Variables (K : finFieldType) (V : lmodType K) (real : {linear {poly K} -> V}) (T : table).
Variables (P0 : {poly K}) (o : offer) (b : body {poly K}) (client : strategy K).
Hypotheses (ok : valid T) (big : large K (order_needed T)) (offer_ok : valid_offer T o).
Hypothesis decodes : valid_outputs T (outputs b).
Hypothesis often : (error T * #|K| < ways (passes T real P0 o b client))%N.
Local Notation gen := (generators_in (formal K)).
Local Notation v := (pledged_input T P0).

Let w i := (if (i < first_later T)%N then P0 else P1 b)`_(of_G_ i).

Let all_zero : all (eq_op^~ 0) (checks T o (outputs b) 1 w).
Proof.
apply: (series_roots (S := promising (statement T gen P0 o b) client 2)) => [|x Sx].
  apply: leq_trans (many_promising (coin_represents real T P0 o b) often).
  have : (size (constraints T 1 w) <= 1)%N by case: (T).
  rewrite !size_cat !size_mkseq; move: (size _) (later_le_entries T); rewrite /first_later; lia.
apply: (top_vanishes Sx); apply: (leads_checks _ _ ok _).2 => i lt.
rewrite /w; case: ltnP => side;
  [apply: (@response_leads _ (statement T gen P0 o b x) _ _ 0%N)
  |apply: (@response_leads _ (statement T gen P0 o b x) _ _ 1%N)] => // y;
by apply: coef_commitment; rewrite ?side.
Qed.

Lemma coin_pledge : holds_input T P0.
Proof.
have := all_zero; rewrite !all_cat => /and5P[/all_mkseqP input _ zero _ _].
apply: (@checked_input _ _ _ w) => // [i lt|]; first by rewrite /w ltn_addr.
by move: w zero => z; case: (T) => //= d ? ? ?; rewrite mul1r andbT.
Qed.

Lemma coin_output :
  (v < input_limit T)%N /\ outputs b = output T (key o) v (coin o) (pledged_rotation T P0).
Proof.
have := all_zero; rewrite !all_cat.
case/and5P=> /all_mkseqP input /all_mkseqP bits zero /all_mkseqP position /all_mkseqP truth.
have later i : (first_later T <= i < entries T)%N -> bit_check 1 w i == 0.
  by case/andP=> from to; rewrite -(subnKC from) bits //; lia.
have <- : input_at w T = v.
  by congr input_of; apply: eq_mkseq_below => i lt; rewrite /w ltn_addr.
split; first exact: (forms_sound ok big offer_ok input later zero).1.
case/andP: decodes => /eqP sized /(all_nthP 0%N); rewrite sized => ys_ok.
rewrite -[LHS](mkseq_nth 0%N) sized; apply: eq_mkseq_below => j lt.
have [s [wrap [small <-]]] :=
  column_sound ok big offer_ok input later zero lt (ys_ok j lt) (position j lt) (truth j lt).
rewrite {1}/w ltn_add2l lt => /(slot_fixed _ (offer_ok.2 j lt) small) <-; first exact: entry_mod.
by move=> k inside; apply: big; rewrite /order_needed; lia.
Qed.

End Sound.

(* L1, L2 and F make what the cells hold a true table for the pledged input. *)
From mathcomp Require Import all_ssreflect all_algebra zify.
From vldp Require Import Tables Chance Argument Groups Forms Compact Numbers Counting Law Leading.
From vldp Require Import Bits Schnorr Extraction CompactCheck CompactHonest CompactCells.
Set Implicit Arguments.
Unset Strict Implicit.
Import GRing.Theory.
Local Open Scope ring_scope.

Lemma forms_sound (K : finFieldType) T key (w : nat -> K) :
  valid T -> large K (order_needed T) -> valid_key T key ->
  checked w 0 (bit_count T) -> all (eq_op^~ 0) (constraints T key 1 w) ->
  (input_at w T < input_limit T)%N /\
  forall j, (j < columns T)%N -> value T w j = (column_value T key (input_at w T) j)%:R.
Proof.
move=> ok big key_ok C.
have part start count : (start + count <= first_rotation T)%N -> checked w start count.
  by move=> fit i inside; apply: C; rewrite /bit_count; lia.
move: part {C}; rewrite /first_rotation /first_quotient.
case: T ok big key_ok => [d ? ?|d ? ? ?|d g ? ?] ok big key_ok part /=; rewrite ?mul1r ?andbT.
- move=> _; split=> [|j _]; first by apply: range_below; move: ok => /=; lia.
  apply: weigh_spells; rewrite ?size_mkseq ?size_range_weights //.
  by apply/checked_spells/part => /=; lia.
- by apply: (one_hot_sound big ok); apply: part => /=; lia.
have [||y small ->] := @checked_range _ w g (digits d); [move: ok|apply: part|]; try by rewrite /=;
  lia.
rewrite subr_eq0 => /eqP/(hash_sound big key_ok) E; split=> [|j _]; first exact: binary_below.
by rewrite E //; apply: part; rewrite /first_quotient /=; lia.
Qed.

Lemma compact_represents (K : finFieldType) (V : lmodType K)
    (real : {linear {poly K} -> V}) T P0 key b x :
  let given k := real (formal K k) in
  represents real (statement T (generators_in (formal K)) P0 (offer_in (formal K) key) b x)
                  (statement T (generators_in given) (real P0) (offer_in given key)
                    (real_body real b) x).
Proof.
have cellsE factor points : over_cells T x factor (map real points)
  = real (over_cells T x factor points).
  by rewrite real_terms; apply: eq_bigr => e _; rewrite nth_real.
split; [by rewrite /=; case: (several T) | reflexivity | reflexivity |].
rewrite /equation_at /=; do 2 (case=> [_|]; first by split=> // z; apply/esym/real_commitment).
do 3 (case=> [_|]; first by split=> [|z] /=;
  rewrite ?cellsE ?(linearD real) ?real_terms ?(linearZZ real)).
case: (several T) => -[_|] //=; split=> [|z];
  rewrite ?cellsE // (linearD real) real_terms (linearZZ real).
by congr (_ + _); apply: eq_bigr => j _; rewrite (linearZZ real).
Qed.

Section Sound.
Variables (K : finFieldType) (V : lmodType K) (real : {linear {poly K} -> V}) (T : table).
Variables (P0 : {poly K}) (key : nat -> nat) (b : body {poly K}) (client : strategy K).
Hypotheses (ok : valid T) (big : large K (order_needed T)) (key_ok : valid_key T key).
Hypothesis often : (error T * #|K| < ways (passes T real P0 key b client))%N.
Local Notation n := (slots T).
Local Notation gen := (generators_in (formal K)).
Local Notation o := (offer_in (formal K) key).
Local Notation v := (pledged_input T P0).

Let S := promising (statement T gen P0 o b) client (digits n).+1.
Let w i := (if (i < input_size T)%N then P0 else P1 b)`_(of_G_ i).
Let held e := ((Ys b)`_e)`_of_H.

Let many : (cells T + bit_count T + 1 < #|S|)%N.
Proof.
apply: (many_promising (compact_represents real T P0 key b)); apply: leq_ltn_trans often.
by rewrite leq_mul // /error; lia.
Qed.

Let all_zero :
  all (eq_op^~ 0) (mkseq (fun e => expected T w e - held e) (cells T) ++ checks T key 1 w).
Proof.
apply: (series_roots (S := S)) => [|x Sx].
  apply: leq_trans (ltnW many); rewrite !size_cat !size_mkseq addnA leq_add2l; by case: (T).
rewrite -F_top //; apply: (top_vanishes Sx); apply: leads_F => // [i lt|].
  rewrite /w; case: ltnP => side;
    [apply: (@response_leads _ (statement T gen P0 o b x) _ _ 0%N)
    |apply: (@response_leads _ (statement T gen P0 o b x) _ _ 1%N)] => // y;
  by apply: coef_commitment; rewrite ?side.
apply: leads_eq (@response_leads _ (statement T gen P0 o b x) _ _ 4%N of_H (at_M T) isT
                   (coef_L5 T key b x)) _ _ => //.
by rewrite coef_over_cells; apply: eq_bigr => e _; rewrite mulr1.
Qed.

Lemma compact_pledge : holds_input T P0.
Proof.
have := all_zero; rewrite !all_cat => /and3P[_ /all_mkseqP C zero].
apply: (@checked_input _ _ _ w) => [i lt|i lt|]; first by rewrite /w lt.
  by apply: C; rewrite /bit_count /first_rotation /first_quotient; lia.
by move: w zero => z; case: (T) => //= d ? ? ?; rewrite mul1r andbT.
Qed.

Lemma compact_table : (v < input_limit T)%N /\
  forall e, (e < cells T)%N -> exists rs, ((Ws b)`_e, (Ys b)`_e)
    = encrypt gen o (e %/ n) (e %% n) (content T key v (committed_rotation T b) e) rs.
Proof.
have := all_zero; rewrite !all_cat => /and3P[/all_mkseqP cell /all_mkseqP C zero].
have [] := forms_sound ok big key_ok C zero.
have -> : input_at w T = v by congr input_of; apply: eq_mkseq_below => i lt; rewrite /w lt.
move=> listed values; split=> // e lt; have lt_j := column_below lt.
apply: (@cells_well_formed _ _ _ P0 _ S) => // [|x Sx|]; first by apply: leq_trans (ltnW many); lia.
  by apply: (solution_exists (compact_regular _ _ _ _ _ ok)); apply: leq_trans Sx.
rewrite -/(held e); have /eqP/subr0_eq <- := cell e lt.
apply: expected_spells; rewrite ?size_mkseq ?values //.
have -> : forall start, (input_size T <= start)%N ->
    committed_bits (P1 b) start (digits n) = bits_at w start (digits n).
- by move=> start late; apply: eq_mkseq => i; rewrite /w ltnNge (leq_trans late) ?leq_addr.
- by apply: checked_spells => i /andP[_ inside]; apply/C/(leq_trans inside)/rotation_le_count.
by rewrite -!addnA leq_addr.
Qed.

Local Notation given := (fun k => real (formal K k)).

Lemma compact_sound :
  [/\ (v < input_limit T)%N,
      forall e, (e < cells T)%N -> exists rs, ((Ws b)`_e, (Ys b)`_e)
        = encrypt gen o (e %/ n) (e %% n) (content T key v (committed_rotation T b) e) rs
    & forall secret a sigma, honest_offer T (generators_in given)
      (offer_in given key) secret a sigma ->
        opened T (real_body real b) secret sigma
        = plaintexts (generators_in given) (output T key v sigma (committed_rotation T b))].
Proof.
have [listed cell] := compact_table; split=> [||secret a sigma]; [exact: listed | exact: cell |].
move/opened_cells; apply=> e /cell[rs /pair_equal_spec[EW EY]]; exists rs.
by rewrite !nth_real EW EY /encrypt !(linearD real) !(linearZZ real) (linearD real) (linearZZ real).
Qed.

End Sound.

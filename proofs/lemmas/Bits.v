(* From scalars that pass the bit checks to whole numbers, and back. *)
From mathcomp Require Import all_ssreflect all_algebra zify ring.
From vldp Require Import Tables Argument Forms Groups Numbers Counting Law.
Set Implicit Arguments.
Unset Strict Implicit.
Import GRing.Theory.

Lemma size_input_bits T v : size (input_bits T v) = input_size T.
Proof. by case: T => /= *; rewrite ?size_range_bits ?size_mkseq ?size_binary_bits. Qed.

Lemma unreduced_below T key v : valid_key T key -> key_size T = (input_size T).+1 ->
  unreduced_hash T key v < key_size T * outcomes T.
Proof.
rewrite /valid_key => + E; rewrite E mulSn -addSn => small; apply: leq_add; first exact: small.
rewrite number_mkseq -[X in X * _]card_ord -sum_nat_const leq_sum // => b _.
by have := small b (ltnW (ltn_ord b)); case: (nth _ _ _); lia.
Qed.

Local Open Scope ring_scope.

Section Bits.
Variables (K : fieldType) (w : nat -> K).

Definition spells (start : nat) (bits : seq bool) :=
  forall i, (i < size bits)%N -> w (start + i) = (nth false bits i)%:R.

Definition bits_at (start count : nat) := mkseq (fun i => w (start + i) == 1) count.

Lemma spells_cat start s t : spells start (s ++ t) -> spells start s /\ spells (start + size s) t.
Proof.
rewrite /spells size_cat => both; split=> i lt; first by rewrite both ?nth_cat ?lt ?ltn_addr.
by rewrite -addnA both ?ltn_add2l // nth_cat ltnNge leq_addr addKn.
Qed.

Lemma spells_cons start b t : spells start (b :: t) -> w start = b%:R /\ spells start.+1 t.
Proof. by case/(@spells_cat _ [:: b]) => /(_ 0%N isT); rewrite addn0 addn1. Qed.

Lemma spells_blocks start (f : nat -> seq bool) b k j : (forall j, (j < k)%N -> size (f j) = b) ->
  spells start (flatten (mkseq f k)) -> (j < k)%N -> spells (start + j * b) (f j).
Proof.
elim: k start f j => // k IH start f j sizes; rewrite mkseq_cons => /spells_cat[first rest].
case: j => [|j] lt; first by rewrite addn0.
by rewrite mulSn addnA -{1}(sizes 0%N) //; apply: IH rest lt => i ?; apply: sizes.
Qed.

Lemma weigh_spells ws start bits :
  spells start bits -> size ws = size bits -> weigh ws w start = (number ws bits)%:R.
Proof.
elim: ws start bits => [|a ws IH] start [|b bits] //= /spells_cons[-> rest] [sizes].
by rewrite natrD natrM (IH _ bits).
Qed.

Lemma weigh_range s start v :
  spells start (range_bits s v) -> (v < s)%N -> weigh (range_weights s) w start = v%:R.
Proof.
by move=> S lt; rewrite (weigh_spells S) ?range_bitsK // size_range_bits size_range_weights.
Qed.

Lemma bit_checkP b : bit_check 1 w b == 0 -> w b = (w b == 1)%:R.
Proof. by rewrite mulf_eq0 subr_eq0 => /orP[/eqP->|/eqP<-]; rewrite ?eqxx // eq_sym oner_eq0. Qed.

Lemma spells_checked start bits i :
  spells start bits -> (i < size bits)%N -> bit_check 1 w (start + i) == 0.
Proof. by rewrite /bit_check => S /S->; case: (nth _ _ _); rewrite ?subrr ?mulr0 ?mul0r. Qed.

Definition checked (start count : nat) :=
  forall b, (start <= b < start + count)%N -> bit_check 1 w b == 0.

Lemma checked_spells start count : checked start count -> spells start (bits_at start count).
Proof. by move=> C i; rewrite size_mkseq => lt; rewrite nth_mkseq // -bit_checkP // C //; lia. Qed.

Lemma checked_range s start : (0 < s)%N -> checked start (digits s) ->
  exists2 v, (v < s)%N & weigh (range_weights s) w start = v%:R.
Proof.
move=> pos /checked_spells S; rewrite (weigh_spells S) ?size_mkseq ?size_range_weights //.
by eexists; last reflexivity; apply: range_below.
Qed.

Lemma hash_form_spells T key v start : spells 0 (binary_bits (input_size T) v) ->
  hash_form T key 1 w start
  = (unreduced_hash T key v)%:R - (outcomes T)%:R * weigh (range_weights (key_size T)) w start.
Proof.
by move=> S; rewrite /hash_form (weigh_spells S) ?size_mkseq ?size_binary_bits // mulr1 -natrD.
Qed.

(** Honest bits. *)

Lemma one_hot_honest d width hot cold v (T := OUE d width hot cold) :
  spells 0 (input_bits T v) -> (v < d)%N ->
  one_hot_form T 1 w = 0 /\ forall j, (j < d)%N -> w j = (j == v)%:R.
Proof.
move=> S lt; split=> [|j lt_j]; last by rewrite (S j) ?size_mkseq ?nth_mkseq.
rewrite /one_hot_form (weigh_spells S) ?number_ones ?size_nseq ?size_mkseq // count_map.
by rewrite (count_uniq_mem v (iota_uniq 0 d)) mem_iota /= lt subrr.
Qed.

Lemma hash_honest d g high low key v start (T := OLH d g high low) : valid T -> valid_key T key ->
  spells 0 (input_bits T v) -> spells start (quotient_bits T key v) ->
  hash_form T key 1 w start = (column_value T key v 0)%:R.
Proof.
move=> /outcomes_gt1/ltnW pos key_ok S Q; rewrite (@hash_form_spells T _ _ _ S) (weigh_range Q).
  by rewrite {1}(divn_eq (unreduced_hash T key v) g) natrD natrM /=; ring.
by rewrite ltn_divLR // unreduced_below.
Qed.

(** Any bits. *)

Definition input_at T := input_of T (bits_at 0 (input_size T)).

Lemma one_hot_sound d width hot cold (T := OUE d width hot cold) :
  large K (order_needed T) -> valid T -> checked 0 d -> one_hot_form T 1 w == 0 ->
  (input_at T < d)%N /\ forall j, (j < d)%N -> w j = (j == input_at T)%:R.
Proof.
move=> big ok /checked_spells S.
rewrite /one_hot_form (weigh_spells S) ?number_ones ?size_nseq ?size_mkseq // subr_eq0 => /eqP E.
have one : count id (bits_at 0 d) = 1%N.
  have := count_size id (bits_at 0 d); rewrite size_mkseq => few.
  by apply: (@large_inj _ _ big _ 1%N _ _ E); move: ok; rewrite /order_needed /=; lia.
split=> [|j lt]; last by rewrite (S j) ?size_mkseq // one_hot.
rewrite -[X in (_ < X)%N](size_mkseq (fun i => w (0 + i) == 1)) index_mem.
by have /hasP[[] //] : has id (bits_at 0 d) by rewrite has_count one.
Qed.

Lemma hash_sound d g high low key start y (T := OLH d g high low) :
  large K (order_needed T) -> valid_key T key ->
  checked 0 (digits d) -> checked start (digits (key_size T)) -> (y < g)%N ->
  hash_form T key 1 w start = y%:R -> y = column_value T key (input_at T) 0.
Proof.
move=> big key_ok /checked_spells S /checked_range[//|quotient small Q] lt.
rewrite (@hash_form_spells T _ (input_at T)) ?binary_numberK ?size_mkseq // Q.
move/eqP; rewrite subr_eq -natrM -natrD => /eqP/(large_inj big) E.
have := unreduced_below (input_at T) key_ok erefl; move: small E; rewrite /order_needed /=.
by move=> small E below; rewrite E 1?addnC 1?mulnC ?modnMDl ?modn_small //; nia.
Qed.

End Bits.

Lemma spells_scalars (K : fieldType) (before after : seq K) bits :
  spells (nth 0 (before ++ scalars K bits ++ after)) (size before) bits.
Proof.
by move=> i lt; rewrite nth_cat ltnNge leq_addr addKn nth_cat size_map lt (nth_map false).
Qed.

Lemma eq_weigh (K : fieldType) ws (z z' : nat -> K) start :
  (forall b, (b < start + size ws)%N -> z b = z' b) -> weigh ws z start = weigh ws z' start.
Proof. by elim: ws start => //= a ws IH start E; rewrite IH => [|b lt]; rewrite E //; lia. Qed.

Lemma checked_input (K : fieldType) T (P0 : representation K) w :
  (forall b, (b < input_size T)%N -> P0`_(of_G_ b) = w b) -> checked w 0 (input_size T) ->
  (if T is OUE _ _ _ _ then one_hot_form T 1 w == 0 else true) -> holds_input T P0.
Proof.
move=> E C one; split=> [b lt|]; first by rewrite /bit_check E //; apply: C.
case: T E one {C} => // d ? ? ? E.
by rewrite /one_hot_form [weigh _ (fun b => _`__) _](@eq_weigh _ _ _ w) // size_nseq; apply: E.
Qed.

Lemma eq_commitment (K : fieldType) (V : lmodType K) (gen : generators V) start stop z z' blinding :
  (forall b, (b < stop)%N -> z b = z' b) ->
  commitment gen start stop z blinding = commitment gen start stop z' blinding.
Proof. by move=> E; congr (_ + _); apply: eq_big_nat => b /andP[_ /E->]. Qed.

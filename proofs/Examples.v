(* The hypotheses of every theorem can be met, so none holds merely because it is empty. *)
From mathcomp Require Import all_ssreflect all_algebra zify.
From vldp Require Import Tables Chance Argument Groups Counting Law Bits Extraction Outputs.
From vldp Require Compact Coin CompactHonest CompactPrivate CompactSound CoinHonest CoinSound.
From vldp Require Link LinkCheck LinkHonest LinkSound.
Import GRing.Theory.

(** Tables that the planner picks at ε = 1, in the group of integers modulo 257. *)

Definition K := [finFieldType of 'F_257].
Definition V := [lmodType K of K^o].

Definition meets_hypotheses (T : table) :=
  [/\ valid T, large K (order_needed T), Compact.error T < #|K| & Coin.error T < #|K|].

Theorem real_tables :
  [/\ meets_hypotheses (KRR 10 8 3), meets_hypotheses (OUE 10 5 2 1)
    & meets_hypotheses (OLH 1024 3 8 3)].
Proof. by split; split; rewrite ?card_Fp //; apply: large_prime. Qed.

Theorem real_generators (X : V) : X != 0%R -> generates X.
Proof. by move=> nonzero; exists (fun Y : K => Y / X)%R; [apply: mulfK | apply: divfK]. Qed.

Theorem real_weights : large K 256.
Proof. exact: large_prime. Qed.

(** For any table: there are offers, witnesses and clients that pass. *)

Section Honest.
Variables (F : finFieldType) (M : lmodType F) (T : table).
Hypothesis ok : valid T.

Theorem offers_exist : Coin.valid_offer T (Coin.Offer (fun=> 0) (fun=> 0)) /\
  forall (gen : generators M) b a, exists2 o,
    Compact.honest_offer T gen o b a (fun=> 0) & valid_key T (Compact.key o).
Proof.
have keys : valid_key T (fun=> 0) by move=> b _; apply/ltnW/outcomes_gt1.
have first := slots_gt0 ok; split=> // gen b a.
by exists (Compact.Offer (b *: G gen) (fun j => a j *: G gen) (fun j => (a j * b - 0) *: G gen)
                         (fun=> 0%N))%R.
Qed.

(* Whatever elements the client is given, they define a map `real`. *)
Theorem representations_exist (given : nat -> M) :
  exists real : {linear representation F -> M}, forall k, real (formal F k) = given k.
Proof. exact: real_exists. Qed.

(* They may include an honest offer, as the last part of compact_is_sound asks. *)
Theorem honest_offers_are_represented (base : M) key b a sigma : (forall j, sigma j < slots T) ->
  exists real : {linear representation F -> M}, let given k := real (formal F k) in
    given of_G = base /\
    Compact.honest_offer T (generators_in given) (Compact.offer_in given key) b a sigma.
Proof.
move=> small; pose log k : F :=
  if k == of_B then b else if k < of_A_ 0 then 1%R else let j := (k - of_A_ 0) %/ 3 in
  if k == of_A_ j then a j else (a j * b - (sigma j)%:R)%R.
have [real E] := real_exists (fun k => log k *: base)%R; exists real => /=.
rewrite /Compact.honest_offer /= !E scale1r; do 2 split=> //; move=> j _; rewrite !E /log.
have [-> ->] : (of_A_ j - of_A_ 0) %/ 3 = j /\ (of_C_ j - of_A_ 0) %/ 3 = j by distinct.
have -> : (of_C_ j == of_A_ j) = false by distinct.
by rewrite eqxx.
Qed.

Variables (real : {linear representation F -> M}) (v : nat).
Hypothesis listed : v < categories T.
Local Notation gen := (generators_in (formal F)).

(* The honest client has a witness and passes for all q² pairs: more than error·q, if error < q. *)
Theorem compact_client_passes key : valid_key T key -> exists P0 body client,
  [/\ pledged_input T P0 = v, ways (Compact.passes T real P0 key body client) = #|F| * #|F|
    & forall x, exists w, is_witness
      (Compact.statement T gen P0 (Compact.offer_in (formal F) key) body x) w].
Proof.
move=> key_ok; pose o := Compact.offer_in (formal F) key.
have W x := @CompactHonest.compact_witness _ _ gen T o v (fun=> 0) 0%R 0%R x [::]
  ok key_ok listed (fun _ _ => slots_gt0 ok).
have [client always] := honest_convinces (CompactSound.compact_represents real T _ key _)
  (fun x => CompactCheck.compact_regular gen _ _ _ x ok) W.
do 2 eexists; exists client; split; [|exact: always|by move=> x; eexists; apply: W].
apply: (pledged_honestly _ listed (leqnn _)).
by rewrite -[scalars _ _]cats0; apply: (@spells_scalars F [::]).
Qed.

Theorem coin_client_passes o : Coin.valid_offer T o -> exists P0 body client,
  [/\ pledged_input T P0 = v, Coin.valid_outputs T (Coin.outputs body),
      ways (Coin.passes T real P0 o body client) = #|F| * #|F|
    & forall x, exists w, is_witness (Coin.statement T gen P0 o body x) w].
Proof.
move=> offer_ok.
have W := @CoinHonest.coin_witness _ _ gen T o v (fun=> 0) 0%R 0%R ok offer_ok listed
  (fun _ _ => slots_gt0 ok).
have [client always] := honest_convinces (CoinSound.coin_represents real T _ o _)
  (fun x => CoinCheck.coin_regular gen _ _ _ x ok) W.
do 2 eexists; exists client; split; [| |exact: always|by move=> x; eexists; apply: W].
  exact/(pledged_honestly _ listed (leq_addr _ _))/(@spells_scalars F [::]).
exact: CoinHonest.output_valid.
Qed.

End Honest.

(** In the cyclic group, one statement has a witness for each input, so `compact_proof_hides` and
    `coin_proof_hides` speak of witnesses that differ. *)

Section Cyclic.
Variables (F : finFieldType) (M : lmodType F) (gen : generators M) (T : table).
Hypotheses (ok : valid T) (big : large F (order_needed T)).
Hypotheses (G_generates : generates (G gen)) (J_generates : generates (J gen)).
Local Notation unturned := ([ffun=> Ordinal (slots_gt0 ok)] : rotations T).
Local Notation holds v w := (take (input_size T) w = scalars F (input_bits T v)).

Theorem compact_witnesses_differ o x : valid_key T (Compact.key o) -> exists P0 body,
  forall v, v < categories T ->
    exists2 w, is_witness (Compact.statement T gen P0 o body x) w & holds v w.
Proof.
move=> key_ok; pose view := Compact.view T gen (fun=> o) (fun _ _ => x) (fun _ _ _ => x).
have hides : private T view by apply: CompactPrivate.view_private.
pose sent v :=
  view v (unturned, 0, (0, nseq_tuple _ (0, 0), (nseq_tuple _ 0, nseq_tuple _ 0)))%R.
pose fields (s : M * Compact.body M) :=
  let b := s.2 in (s.1, Compact.P1 b, Compact.Ws b, Compact.Ys b).
have inj : injective fields by move=> [? [? ? ?]] [? [? ? ?]] [-> -> -> ->].
exists (sent 0).1.1, (sent 0).1.2 => v listed.
have [[[rotation gamma0] [[gamma1 blindings] ?]] /inj <-] :
    exists a, fields (view v a).1 = fields (sent 0).1.
  exact: (private_support (fun s => fields s.1) _ ok hides).
exists (Compact.witness T v o (item rotation) gamma0 gamma1 blindings x).
  by apply: CompactHonest.compact_witness => // j _; apply/item_below/slots_gt0.
by rewrite /Compact.witness /Compact.secret_bits /scalars map_cat -catA take_size_cat // size_map
  size_input_bits.
Qed.

Theorem coin_witnesses_differ o x : Coin.valid_offer T o -> exists P0 body,
  forall v, v < categories T ->
    exists2 w, is_witness (Coin.statement T gen P0 o body x) w & holds v w.
Proof.
move=> offer_ok; pose view := Coin.view T gen (fun=> o) (fun _ _ => x) (fun _ _ _ => x).
have hides : private T view by apply: CoinHonest.view_private.
pose sent v := view v (unturned, 0, (0, (nseq_tuple _ 0, nseq_tuple _ 0)))%R.
pose fields (s : M * Coin.body M) := let b := s.2 in (s.1, Coin.outputs b, Coin.P1 b).
have inj : injective fields by move=> [? [? ?]] [? [? ?]] [-> -> ->].
exists (sent 0).1.1, (sent 0).1.2 => v listed.
have [[[rotation gamma0] [gamma1 ?]] /inj <-] :
    exists a, fields (view v a).1 = fields (sent 0).1.
  exact: (private_support (fun s => fields s.1) _ ok hides).
exists (Coin.witness T v (item rotation) o gamma0 gamma1).
  by apply: CoinHonest.coin_witness => // j _; apply/item_below/slots_gt0.
by rewrite /Coin.witness /Coin.secrets /Coin.pledged -!catA take_size_cat // size_map
  size_input_bits.
Qed.

End Cyclic.

(** The link. *)

Import Link.

Definition link_meets_hypotheses (S : shape) :=
  [/\ meets_hypotheses S, valid_cuts S, large K (Link.order_needed S), 1 < fact_size S
    & error S < #|K|].

(* Labels, and bins of which one is empty, under each mechanism and protocol. *)
Theorem real_links link cuts T : link = for_compact \/ link = for_coin ->
  cuts = [::] \/ cuts = [:: 0; 20; 20; 57; 58; 200] ->
  T = KRR 5 8 3 \/ T = OUE 5 5 2 1 \/ T = OLH 5 3 8 3 -> link_meets_hypotheses (link T cuts).
Proof.
by do 2 case=> ->; case=> [|[]] ->; do 2?split; rewrite ?card_Fp //; apply: large_prime.
Qed.

Section Linked.
Variables (F : finFieldType) (M : lmodType F) (real : {linear representation F -> M}).
Local Notation gen := (generators_in (formal F)).
Local Notation own := (bases_in (formal F)).
Local Notation every := (#|F| * #|F|).

(* The holder of any number passes for all q² pairs. *)
Theorem holder_passes S m others gamma0 gamma (P0 := pledge S gen m others gamma0) :
  valid_cuts S -> m < fact_size S ->
  exists Q client, ways (passes S real P0 Q (voucher own m%:R%R gamma) client) = every.
Proof.
move=> cuts_ok small.
have W := LinkHonest.link_witness gen own others gamma0 0%R gamma cuts_ok small.
eexists; apply: (honest_convinces (LinkSound.link_represents real S _ _ _) _ W) => x.
exact: LinkCheck.link_regular.
Qed.

Variables (T : table) (cuts : seq nat) (m : nat) (gamma : F).
Hypothesis ok : valid T.

(* One P0 passes both the report's proof and the link. *)
Theorem vouched_compact_client_passes key (S := for_compact T cuts) :
  valid_key T key -> valid_cuts S -> m < fact_size S -> exists P0 body reporter Q linker,
  ways (Compact.passes T real P0 key body reporter) = every /\
  ways (passes S real P0 Q (voucher own m%:R%R gamma) linker) = every.
Proof.
move=> key_ok cuts_ok small; have [listed _] := LinkCheck.category_exists cuts_ok small.
have W x := @CompactHonest.compact_witness _ _ gen T (Compact.offer_in (formal F) key) _ (fun=> 0)
  0%R 0%R x [::] ok key_ok listed (fun _ _ => slots_gt0 ok).
have [reporter always] := honest_convinces (CompactSound.compact_represents real T _ key _)
  (fun x => CompactCheck.compact_regular gen _ _ _ x ok) W.
have [Q [linker]] := holder_passes S m (fun=> 0%R) 0%R gamma cuts_ok small.
rewrite /pledge /pledged /first_pick cats0 addn0 => linked.
by do 2 eexists; exists reporter, Q, linker; split; [exact: always | exact: linked].
Qed.

Theorem vouched_coin_client_passes o (S := for_coin T cuts) :
  Coin.valid_offer T o -> valid_cuts S -> m < fact_size S -> exists P0 body reporter Q linker,
  [/\ Coin.valid_outputs T (Coin.outputs body), ways (Coin.passes T real P0 o body reporter) = every
    & ways (passes S real P0 Q (voucher own m%:R%R gamma) linker) = every].
Proof.
move=> offer_ok cuts_ok small; have [listed _] := LinkCheck.category_exists cuts_ok small.
have W := @CoinHonest.coin_witness _ _ gen T o _ (fun=> 0) 0%R 0%R ok offer_ok listed
  (fun _ _ => slots_gt0 ok).
have [reporter always] := honest_convinces (CoinSound.coin_represents real T _ o _)
  (fun x => CoinCheck.coin_regular gen _ _ _ x ok) W.
have [Q [linker linked]] := holder_passes S m (fun=> 0%:R%R) 0%R gamma cuts_ok small.
do 2 eexists; exists reporter, Q, linker; split; [|exact: always|exact: linked].
exact: CoinHonest.output_valid.
Qed.

End Linked.

(* In the cyclic group, any P0 and any V open to every number, so the link has something to hide. *)
Theorem pledges_and_vouchers_open (F : finFieldType) (M : lmodType F) gen own S (P0 vouched : M) :
  generates (J gen) -> generates (Jv own) -> forall m others, exists gamma0 gamma,
  pledge S gen m others gamma0 = P0 /\ voucher own m%:R%R gamma = vouched.
Proof.
move=> cyclic blinds m others; have [open _ openK] := LinkHonest.voucher_uniform blinds m%:R%R.
have [open0 _ open0K] : bijective (pledge S gen m others) by apply: Hiding.commitment_uniform.
by exists (open0 P0), (open vouched).
Qed.

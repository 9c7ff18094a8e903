(* Everything that is proved. The terms are defined in model/, the arguments are in lemmas/, and
   docs/design/proofs.md says it in words. `ways` counts the values of the randomness that make an event
   happen, and `numbers k b` is a list of k numbers below b. *)
From mathcomp Require Import all_ssreflect all_algebra.
From vldp Require Import Tables Chance Argument Groups.
From vldp Require Compact Coin Link Numbers Counting Law Hash Schnorr Hiding Extraction Outputs.
From vldp Require CompactHonest CompactPrivate CompactSound CoinHonest CoinSound.
From vldp Require LinkCheck LinkHonest LinkSound.

(** The law. *)

Theorem law T key v choice y : valid T -> v < input_limit T ->
  (forall j, j < columns T -> y j < outcomes T) ->
  ways (fun r : rotations T => output T key v choice (item r) == mkseq y (columns T))
  = \prod_(j < columns T) share T (column_value T key v j) (y j).
Proof. by move/Law.output_law; apply. Qed.

(* Against a client: if the rotations are fixed, a uniform σ or τ gives the same law. *)
Theorem law_for_any_rotation T key v rotation y : valid T -> v < input_limit T ->
  (forall j, j < columns T -> y j < outcomes T) ->
  ways (fun choice : numbers (columns T) (slots T) =>
          output T key v (item choice) rotation == mkseq y (columns T))
  = \prod_(j < columns T) share T (column_value T key v j) (y j).
Proof. exact: Outputs.choice_law. Qed.

Theorem law_is_private T key choice : valid T ->
  private T (fun v (r : rotations T) => output T key v choice (item r)).
Proof. by move/Law.output_private. Qed.

Theorem hash_is_pairwise_independent d g high low v v' a a' (T := OLH d g high low) :
  valid T -> v < input_limit T -> v' < input_limit T -> v != v' -> a < g -> a' < g ->
  g ^ 2 * ways (fun h : numbers (key_size T) g =>
                  (column_value T (item h) v 0 == a) && (column_value T (item h) v' 0 == a'))
  = g ^ key_size T.
Proof. exact: Hash.hash_pairwise. Qed.

Theorem range_weights_are_exact s v : 0 < s ->
  v < s <-> exists2 bits, size bits = digits s & number (range_weights s) bits = v.
Proof. exact: Numbers.range_exact. Qed.

(** K is any finite field of scalars, and V any group that is a module over it. *)

Section Protocols.
Variables (K : finFieldType) (V : lmodType K) (gen : generators V) (T : table).
Hypotheses (T_valid : valid T) (K_large : large K (order_needed T)).
Local Notation q := #|K|.

(* If a residue is not the identity, at most a share 1 / bound of the weights passes. *)
Theorem batch_is_sound bound (residues : seq V) :
  large K bound -> has (fun r => r != 0%R) residues ->
  bound * ways (fun w : numbers (size residues) bound =>
                  batch (fun l => (item w l)%:R%R) residues == 0%R) <= bound ^ size residues.
Proof. by move/Counting.batch_bound; apply. Qed.

(* The elements (y + 1)·H that a compact collector opens name one output. *)
Theorem opening_is_unambiguous ys ys' : H gen != 0%R ->
  all (gtn (outcomes T)) ys -> all (gtn (outcomes T)) ys' ->
  Compact.plaintexts gen ys = Compact.plaintexts gen ys' -> ys = ys'.
Proof. exact: Outputs.plaintexts_inj. Qed.

(** Completeness, for all challenges and all of the client's randomness. *)

Theorem compact_is_complete offer_for x_for c_for v coins :
  (forall P0, valid_key T (Compact.key (offer_for P0))) -> v < categories T ->
  let: (P0, body, (announced, response)) := Compact.view T gen offer_for x_for c_for v coins in
  let o := offer_for P0 in
  accepts gen (Compact.statement T gen P0 o body (x_for P0 body))
          announced (c_for P0 body announced) response /\
  forall b a sigma, Compact.honest_offer T gen o b a sigma ->
    Compact.opened T body b sigma
    = Compact.plaintexts gen (output T (Compact.key o) v sigma (item coins.1.1)).
Proof. exact: CompactHonest.view_complete. Qed.

Theorem coin_is_complete offer_for x_for c_for v coins :
  (forall P0, Coin.valid_offer T (offer_for P0)) -> v < categories T ->
  let: (P0, body, (announced, response)) := Coin.view T gen offer_for x_for c_for v coins in
  let o := offer_for P0 in
  [/\ accepts gen (Coin.statement T gen P0 o body (x_for P0 body))
              announced (c_for P0 body announced) response,
      Coin.valid_outputs T (Coin.outputs body)
    & Coin.outputs body = output T (Coin.key o) v (Coin.coin o) (item coins.1.1)].
Proof. exact: CoinHonest.view_complete. Qed.

(** Privacy. Model: the real cyclic group, and a collector of unlimited power that chooses the
    offer and both challenges by any functions of what it has seen. *)

Section Privacy.
Hypotheses (G_generates : generates (G gen)) (J_generates : generates (J gen)).

(* Whatever the offer and μ, in all slots of a column but one each (W, Y) has exactly one (r, s). *)
Theorem transfer_is_private offer j : exists sigma, forall i mu,
  i < slots T -> i != sigma -> bijective (Compact.encrypt gen offer j i mu).
Proof. exact: CompactPrivate.transfer_uniform. Qed.

(* P0 and P1, in both protocols: whatever they hold, each element comes from exactly one γ. *)
Theorem commitments_hide start stop contents : bijective (commitment gen start stop contents).
Proof. exact: Hiding.commitment_uniform. Qed.

Theorem compact_proof_hides P0 offer body x w w' challenge
    (rel := Compact.statement T gen P0 offer body x) :
  is_witness rel w -> is_witness rel w' ->
  same_law (transcript gen rel w challenge) (transcript gen rel w' challenge).
Proof. by apply: Schnorr.schnorr_hides => //; apply: CompactCheck.compact_regular. Qed.

Theorem coin_proof_hides P0 offer body x w w' challenge
    (rel := Coin.statement T gen P0 offer body x) :
  is_witness rel w -> is_witness rel w' ->
  same_law (transcript gen rel w challenge) (transcript gen rel w' challenge).
Proof. by apply: Schnorr.schnorr_hides => //; apply: CoinCheck.coin_regular. Qed.

(* Together: everything that the client sends in one exchange is ε-LDP. *)
Theorem compact_is_private offer_for x_for c_for :
  (forall P0, valid_key T (Compact.key (offer_for P0))) ->
  private T (Compact.view T gen offer_for x_for c_for).
Proof. exact: CompactPrivate.view_private. Qed.

Theorem coin_is_private offer_for x_for c_for :
  (forall P0, Coin.valid_offer T (offer_for P0)) ->
    private T (Coin.view T gen offer_for x_for c_for).
Proof. exact: CoinHonest.view_private. Qed.

End Privacy.

(** Soundness. Model: the client gives a representation of each element that it sends, and x and c
    are uniform. A pair (x, c) `passes` if the collector accepts in the real group and the client's
    representations give no relation. Each theorem assumes that over error·q pairs pass. *)

Section Soundness.
Variables (real : {linear representation K -> V}) (P0 : representation K) (client : strategy K).
Local Notation v := (pledged_input T P0).
Local Notation given := (fun k => real (formal K k)).

(* Every cell is an honest encryption of its entry, so whichever slots σ the offer hides open to
   that table's entries. The input and the rotations are read from P0 and P1 alone. P1 follows the
   offer, so the draw is fair only if the offer hides σ: that rests on DDH, and is not proved. *)
Theorem compact_is_sound key body (rotation := Compact.committed_rotation T body) :
  valid_key T key -> Compact.error T * q < ways (Compact.passes T real P0 key body client) ->
  [/\ v < input_limit T,
      forall e, e < Compact.cells T -> exists rs,
        ((Compact.Ws body)`_e, (Compact.Ys body)`_e)%R
        = Compact.encrypt (generators_in (formal K)) (Compact.offer_in (formal K) key)
            (e %/ slots T) (e %% slots T) (Compact.content T key v rotation e) rs
    & forall b a sigma,
        Compact.honest_offer T (generators_in given) (Compact.offer_in given key) b a sigma ->
        Compact.opened T (Compact.real_body real body) b sigma
        = Compact.plaintexts (generators_in given) (output T key v sigma rotation)].
Proof. exact: CompactSound.compact_sound. Qed.

(* The right side depends on the pledge and the offer alone. *)
Theorem coin_is_sound offer body :
  Coin.valid_offer T offer -> Coin.valid_outputs T (Coin.outputs body) ->
  Coin.error T * q < ways (Coin.passes T real P0 offer body client) ->
  v < input_limit T /\
  Coin.outputs body = output T (Coin.key offer) v (Coin.coin offer) (Coin.pledged_rotation T P0).
Proof. exact: CoinSound.coin_output. Qed.

(* Either report shows what the link takes on trust. *)
Theorem compact_pledge_holds_an_input key body :
  Compact.error T * q < ways (Compact.passes T real P0 key body client) -> holds_input T P0.
Proof. exact: CompactSound.compact_pledge. Qed.

Theorem coin_pledge_holds_an_input offer body : Coin.valid_outputs T (Coin.outputs body) ->
  Coin.error T * q < ways (Coin.passes T real P0 offer body client) -> holds_input T P0.
Proof. exact: CoinSound.coin_pledge. Qed.

End Soundness.
End Protocols.

(** The link. S is a table, the count of further numbers in the pledge, and the cuts, so each
    theorem covers kRR, OUE and OLH, compact and coin, labels and bins. m is the issuer's number. *)

Import Link.

Section Link.
Variables (K : finFieldType) (V : lmodType K) (gen : generators V) (own : bases V) (S : shape).
Hypothesis cuts_valid : valid_cuts S.
Local Notation q := #|K|.

(* Nobody is left without an answer, and nobody has a choice. *)
Theorem each_number_has_one_category m v : m < fact_size S ->
  v < categories S /\ in_category S v m <-> v = category_of S m.
Proof.
move=> small; split=> [[lt /LinkCheck.category_unique->] //|->].
exact: LinkCheck.category_exists.
Qed.

Theorem link_is_complete X (ask : challenger V X) seen m others gamma0 gamma coins :
  m < fact_size S ->
  let: (vouched, Q, (announced, response)) :=
    showing gen own S ask seen m others gamma0 gamma coins in
  accepts gen
    (statement S gen own (pledge S gen m others gamma0) Q vouched (pick_x ask seen vouched Q))
    announced (pick_c ask seen vouched Q announced) response.
Proof. exact: LinkHonest.showing_complete. Qed.

(** Hiding, in the model of privacy above. By `commitments_hide`, each P0 opens to every number. *)

Section Hiding.
Hypotheses (J_generates : generates (J gen)) (Jv_generates : generates (Jv own)).
Variables (X : Type) (ask : challenger V X) (seen : X).
Variables (m m' : nat) (others others' : nat -> K) (gamma0 gamma0' : K).
Hypotheses (m_small : m < fact_size S) (m'_small : m' < fact_size S).
Hypothesis one_pledge : pledge S gen m others gamma0 = pledge S gen m' others' gamma0'.

(* With a uniform γ, V and all of the link have the same law for any two numbers. *)
Theorem link_hides :
  same_law (fun coins => showing gen own S ask seen m others gamma0 coins.1 coins.2)
           (fun coins => showing gen own S ask seen m' others' gamma0' coins.1 coins.2).
Proof. exact: LinkHonest.link_hides. Qed.

(* A V that the collector has seen before gives a further link nothing to tell. *)
Theorem link_hides_when_shown_again gamma gamma' :
  voucher own m%:R%R gamma = voucher own m'%:R%R gamma' ->
  same_law (showing gen own S ask seen m others gamma0 gamma)
           (showing gen own S ask seen m' others' gamma0' gamma').
Proof. exact: LinkHonest.showing_hides. Qed.

End Hiding.

(** Soundness, in the model of soundness above. *)

Section Soundness.
Variables (real : {linear representation K -> V}) (P0 Q : representation K) (client : strategy K).
Local Notation formal_gen := (generators_in (formal K)).
Local Notation formal_own := (bases_in (formal K)).

Theorem link_gives_openings vouched : error S * q < ways (passes S real P0 Q vouched client) ->
  exists w gamma0 gammaQ m gamma,
    [/\ P0 = commitment formal_gen 0 (first_pick S) w gamma0,
        Q = commitment formal_gen (first_pick S) (entries S) w gammaQ
      & vouched = voucher formal_own m gamma].
Proof. exact: LinkSound.link_opens. Qed.

Theorem link_is_sound m gamma :
  valid S -> large K (Groups.order_needed S) -> large K (Link.order_needed S) ->
  m < fact_size S -> holds_input S P0 ->
  error S * q < ways (passes S real P0 Q (voucher formal_own m%:R%R gamma) client) ->
  in_category S (pledged_input S P0) m /\ pledged_input S P0 = category_of S m.
Proof. by move=> ? ? ? ? ? often; apply: (LinkSound.link_category often). Qed.

End Soundness.
End Link.

(** A report and its link, together. *)

Section Vouched.
Variables (K : finFieldType) (V : lmodType K) (gen : generators V) (own : bases V).
Variables (T : table) (cuts : seq nat).
Hypothesis T_valid : valid T.
Local Notation q := #|K|.

Theorem vouched_compact_is_private offer_for x_for c_for ask (S := for_compact T cuts) :
  valid_cuts S -> large K (Groups.order_needed T) ->
  generates (G gen) -> generates (J gen) -> generates (Jv own) ->
  (forall P0, valid_key T (Compact.key (offer_for P0))) ->
  keeps_private S (compact_view gen own T cuts offer_for x_for c_for ask).
Proof.
move=> cuts_ok big G_ok J_ok Jv_ok keys; apply: (LinkHonest.compact_private J_ok Jv_ok ask cuts_ok).
by apply: compact_is_private.
Qed.

Theorem vouched_coin_is_private offer_for x_for c_for ask (S := for_coin T cuts) :
  valid_cuts S -> generates (J gen) -> generates (Jv own) ->
  (forall P0, Coin.valid_offer T (offer_for P0)) ->
  keeps_private S (coin_view gen own T cuts offer_for x_for c_for ask).
Proof.
move=> cuts_ok J_ok Jv_ok offers; apply: (LinkHonest.coin_private J_ok Jv_ok ask cuts_ok).
by apply: coin_is_private.
Qed.

Variables (real : {linear representation K -> V}) (P0 Q : representation K).
Variables (reporter linker : strategy K) (m : nat) (gamma : K).
Hypothesis K_large : large K (Groups.order_needed T).
Local Notation given := (fun k => real (formal K k)).

Let is_linked S := [/\ valid_cuts S, large K (Link.order_needed S), m < fact_size S
  & error S * q < ways (passes S real P0 Q (voucher (bases_in (formal K)) m%:R%R gamma) linker)].

(* What the collector opens is the mechanism's output on the category of the issuer's number. *)
Theorem vouched_compact_is_sound key body b a sigma (S := for_compact T cuts) :
  valid_key T key -> Compact.error T * q < ways (Compact.passes T real P0 key body reporter) ->
  is_linked S ->
  Compact.honest_offer T (generators_in given) (Compact.offer_in given key) b a sigma ->
  Compact.opened T (Compact.real_body real body) b sigma
  = Compact.plaintexts (generators_in given)
      (output T key (category_of S m) sigma (Compact.committed_rotation T body)).
Proof.
move=> key_ok often [cuts_ok big small linked].
have input := CompactSound.compact_pledge T_valid often.
have [_ <-] := LinkSound.link_category linked T_valid cuts_ok K_large big input small erefl.
by have [_ _] := CompactSound.compact_sound T_valid K_large key_ok often; apply.
Qed.

Theorem vouched_coin_is_sound offer body (S := for_coin T cuts) :
  Coin.valid_offer T offer -> Coin.valid_outputs T (Coin.outputs body) ->
  Coin.error T * q < ways (Coin.passes T real P0 offer body reporter) -> is_linked S ->
  Coin.outputs body
  = output T (Coin.key offer) (category_of S m) (Coin.coin offer) (Coin.pledged_rotation T P0).
Proof.
move=> offer_ok decodes often [cuts_ok big small linked].
have input := CoinSound.coin_pledge T_valid decodes often.
have [_ <-] := LinkSound.link_category linked T_valid cuts_ok K_large big input small erefl.
exact: (CoinSound.coin_output T_valid K_large offer_ok decodes often).2.
Qed.

End Vouched.

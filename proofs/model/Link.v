(* The link, which ties a pledge to a voucher: docs/design/link.md. *)
From mathcomp Require Import all_ssreflect all_algebra.
From vldp Require Import Tables Chance Argument Groups Forms.
From vldp Require Compact Coin.
Set Implicit Arguments.
Unset Strict Implicit.

(* A pledge holds the input bits, and then `extra` numbers. A fact of labels has no cuts. *)
Record shape := Shape { table_of :> table; extra : nat; cuts : seq nat }.

Definition for_compact T := Shape T 0.
Definition for_coin T := Shape T (columns T).

Record bases (V : Type) := Bases { Hv : V; Jv : V }.

Section Link.
Variable S : shape.

(** Runs. *)

Definition labelled := nilp (cuts S).
Definition cut := nth 0 (cuts S). (* t *)
Definition span v := cut v.+1 - cut v.
Definition fact_size := if labelled then categories S else cut (categories S).

(* What a client checks of a survey. *)
Definition valid_cuts :=
  labelled || [&& size (cuts S) == (categories S).+1, cut 0 == 0 & sorted leq (cuts S)].

Definition in_category (v m : nat) := if labelled then m == v else cut v <= m < cut v.+1.

Definition category_of (m : nat) :=
  if labelled then m else count (fun v => cut v <= m) (iota 1 (categories S).-1).

Definition runs := [seq v <- iota 0 (categories S) | 0 < span v].
Definition offset_size := digits (foldr maxn 0 (map span runs)). (* κ *)

Definition input_weights :=
  match table_of S with
  | KRR d _ _ => range_weights d
  | OUE d _ _ _ => iota 0 d
  | OLH d _ _ _ => binary_weights (digits d)
  end.

(** Where each witness is. γ0, γ_Q, m and γ follow the entries. *)

Definition first_pick := input_size S + extra S.
Definition first_offset := first_pick + size runs.
Definition entries := first_offset + offset_size.
Definition at_number := entries.+2.

Definition helper_bits (m : nat) :=
  let v := category_of m in let offset := range_bits (span v) (m - cut v) in
  [seq u == v | u <- runs] ++ offset ++ nseq (offset_size - size offset) false.

Local Open Scope ring_scope.
Variables (R : comRingType) (V : lmodType R) (gen : generators V) (own : bases V).

(** The checks of F. *)

(* Σ z_(start + i) · f (vs_i) *)
Fixpoint picked (f : nat -> R) (vs : seq nat) (z : nat -> R) (start : nat) : R :=
  if vs is v :: rest then z start * f v + picked f rest z start.+1 else 0.

Section Checks.
Variables (c : R) (z : nat -> R).

Definition input := weigh input_weights z 0.
Definition place (v : nat) := (cut v)%:R * c + weigh (range_weights (span v)) z first_offset.

Definition one_hot_check := c * (weigh (nseq (size runs) 1%N) z first_pick - c).
Definition category_check := c * (weigh runs z first_pick - input).
Definition fact_check := c * z at_number - picked place runs z first_pick.
Definition label_check := c * (z at_number - input).

Definition checks :=
  if labelled then [:: label_check] else
  mkseq (fun b => bit_check c z (first_pick + b)) (size runs + offset_size)
    ++ [:: one_hot_check; category_check; fact_check].

End Checks.

Definition voucher (m gamma : R) : V := m *: Hv own + gamma *: Jv own.

Definition statement (P0 Q vouched : V) (x : R) := {|
  width := entries.+4;
  equations := [::
    (* V1 *) Equation P0 (fun z => commitment gen 0 first_pick z (z entries));
    (* V2 *) Equation Q (fun z => commitment gen first_pick entries z (z entries.+1));
    (* V3 *) Equation vouched (fun z => voucher (z at_number) (z at_number.+1))];
  degree := 2;
  check := fun c z => series x (checks c z)
|}.

(** The honest client, whose pledge holds `others` after the bits of its category. *)

Section Client.
Variables (m : nat) (others : nat -> R).

Definition pledged := scalars R (input_bits S (category_of m)) ++ mkseq others (extra S).
Definition pledge (gamma0 : R) := commitment gen 0 first_pick (nth 0 pledged) gamma0.
Definition secrets := pledged ++ scalars R (helper_bits m).
Definition helpers (gammaQ : R) := commitment gen first_pick entries (nth 0 secrets) gammaQ.
Definition witness (gamma0 gammaQ gamma : R) := secrets ++ [:: gamma0; gammaQ; m%:R; gamma].

End Client.
End Link.

(** All that a collector sees of a link. It picks both challenges as it likes, from `seen`, which
    is whatever came before. The signature is a function of V, so it needs no place here. *)

Section View.
Variables (K : finFieldType) (V : lmodType K) (gen : generators V) (own : bases V).

Record challenger (X : Type) := Challenger {
  pick_x : X -> V -> V -> K;
  pick_c : X -> V -> V -> seq V * seq V -> K
}.

(* One showing of a voucher whose blinding is γ. The coins are γ_Q, the masks and every δ. *)
Definition showing S X (ask : challenger X) (seen : X) (m : nat) (others : nat -> K)
    (gamma0 gamma : K) (coins : K * ((entries S).+4.-tuple K * 2.-tuple K)) :=
  let vouched := voucher own m%:R%R gamma in
  let Q := helpers S gen m others coins.1 in
  let rel := statement S gen own (pledge S gen m others gamma0) Q vouched
               (pick_x ask seen vouched Q) in
  (vouched, Q, transcript gen rel (witness S m others gamma0 coins.1 gamma)
                 (pick_c ask seen vouched Q) coins.2).

(* A whole vouched exchange. The coins are those of the report, the issuer's γ, and the link's. *)
Definition compact_view T cuts offer_for x_for c_for ask (m : nat) coins :=
  let S := for_compact T cuts in
  let report := Compact.view T gen offer_for x_for c_for (category_of S m) coins.1 in
  (report, @showing S _ ask report m (fun=> 0%R) coins.1.1.2 coins.2.1 coins.2.2).

Definition coin_view T cuts offer_for x_for c_for ask (m : nat) coins :=
  let S := for_coin T cuts in
  let report := Coin.view T gen offer_for x_for c_for (category_of S m) coins.1 in
  (report, @showing S _ ask report m (fun j => (item coins.1.1.1 j)%:R%R) coins.1.1.2
             coins.2.1 coins.2.2).

End View.
Arguments showing {K V} gen own S {X} ask seen m others gamma0 gamma coins.
Arguments compact_view {K V} gen own T cuts offer_for x_for c_for ask m coins.
Arguments coin_view {K V} gen own T cuts offer_for x_for c_for ask m coins.

(* ε-LDP at the table's true ε, between any two numbers of the fact. *)
Definition keeps_private (S : shape) (A : finType) (X : Type) (view : nat -> A -> X) :=
  forall m m' (event : X -> bool), m < fact_size S -> m' < fact_size S ->
    ratio_below S * ways (fun a => event (view m a))
      <= ratio_above S * ways (fun a => event (view m' a)).

(** A client that gives a representation of each element that it sends. *)

Definition bases_in (V : Type) (given : nat -> V) := Bases (given of_Hv) (given of_Jv).

Section Cheating.
Variables (S : shape) (K : finFieldType) (V : lmodType K) (real : representation K -> V).
Local Notation given := (fun k => real (formal K k)).

Definition passes (P0 Q vouched : representation K) :=
  convinces real (statement S (generators_in (formal K)) (bases_in (formal K)) P0 Q vouched)
    (statement S (generators_in given) (bases_in given) (real P0) (real Q) (real vouched)).

(* A false link passes for at most a share error / q of the challenges. *)
Definition error := size (runs S) + offset_size S + 5.

(* No number that the checks compare reaches this. *)
Definition order_needed := fact_size S + input_limit S + 1.

End Cheating.

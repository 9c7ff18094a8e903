(* The two models of the group. *)
From mathcomp Require Import all_ssreflect all_algebra.
From vldp Require Import Tables Argument Forms.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

(* The field's characteristic is at least `bound`. *)
Definition large (K : fieldType) (bound : nat) := forall k, (0 < k < bound)%N -> k%:R != 0 :> K.

Definition order_needed (T : table) := (3 * slots T + columns T + outcomes T * key_size T + 1)%N.

(** The real group, for privacy: every element is one multiple of G, and one multiple of J. *)

Definition generates (K : fieldType) (V : lmodType K) (X : V) := bijective (fun k : K => k *: X).

(** Representations, for soundness. The client writes each element that it sends as a finite
    list of coefficients, one for each element that it was given. MathComp's type for such lists
    is {poly K}: 'X^k is given element number k, and p`_k is its coefficient in p.
    A linear map, `real`, turns representations into the elements that they stand for. *)

Notation representation K := {poly K}.

Definition of_G := 0%N.
Definition of_H := 1%N.
Definition of_J := 2%N.
Definition of_B := 3%N.
Definition of_Hv := 4%N.
Definition of_Jv := 5%N.
Definition of_G_ (b : nat) := (6 + 3 * b)%N.
Definition of_A_ (j : nat) := (7 + 3 * j)%N.
Definition of_C_ (j : nat) := (8 + 3 * j)%N.

Definition generators_in (V : Type) (given : nat -> V) :=
  Generators (given of_G) (given of_H) (given of_J) (fun b => given (of_G_ b)).

Section Representations.
Variable K : fieldType.

Definition formal (k : nat) : representation K := 'X^k.

Definition committed_bits (P : representation K) (start count : nat) :=
  mkseq (fun b => P`_(of_G_ (start + b)) == 1) count.

Definition pledged_input (T : table) (P0 : representation K) :=
  input_of T (committed_bits P0 0 (input_size T)).

(* The input bits of P0 are bits, and under OUE just one is set. *)
Definition holds_input (T : table) (P0 : representation K) :=
  let w b := P0`_(of_G_ b) in
  (forall b, (b < input_size T)%N -> bit_check 1 w b == 0) /\
  if T is OUE _ _ _ _ then one_hot_form T 1 w == 0 else true.

Variables (V : lmodType K) (real : representation K -> V).

Definition real_pair (announced : seq (representation K) * seq (representation K)) :=
  (map real announced.1, map real announced.2).

(* A representation of the identity whose coefficients are not all zero. *)
Definition is_relation (p : representation K) := (p != 0) && (real p == 0).

End Representations.

(* A client, once x is drawn: what it announces, and how it responds to each c. *)
Record strategy (K : fieldType) := Strategy {
  announces : K -> seq (representation K) * seq (representation K);
  responds : K -> K -> seq K * K
}.

Section Convincing.
Variables (K : finFieldType) (V : lmodType K) (real : representation K -> V).
Variables (formally : K -> relation (poly_lmodType K)) (really : K -> relation V).
Variable client : strategy K.

(* At the challenges (x, c) the collector accepts in the real group, and no residue of the
   client's own representations is a relation among the elements that it was given. *)
Definition convinces (xc : K * K) :=
  let: (x, c) := xc in
  accepts (generators_in (fun k => real (formal K k))) (really x)
          (real_pair real (announces client x)) c (responds client x c)
  && ~~ has (is_relation real)
         (residues (generators_in (formal K)) (formally x) (announces client x) c
           (responds client x c)).

End Convincing.

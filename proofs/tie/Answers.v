(* What the model says of a run that export.py recorded. Every answer has a name, under which
   export.py gives the product's. The group is the integers modulo a prime, under addition. *)
From Coq Require Import String ZArith.
From mathcomp Require Import all_ssreflect all_algebra ssrZ.
From vldp Require Import Tables Argument Modular.
From vldp Require Compact Coin Link.

Definition answers := seq (string * seq Z).
Definition named (name : string) (values : seq Z) := (name, values).
Definition wholes name (values : seq nat) := named name (map Z.of_nat values).
Definition truths name (values : seq bool) := wholes name (map nat_of_bool values).
Definition residues_of name (values : seq modular) := named name (map integer values).
Arguments named _%string. Arguments wholes _%string. Arguments truths _%string.
Arguments residues_of _%string.

Definition differences (model product : answers) : seq string :=
  [seq a.1 | a <- model & ~~ has (fun b => String.eqb a.1 b.1 && (a.2 == b.2)) product]
  ++ [seq b.1 | b <- product & ~~ has (fun a => String.eqb a.1 b.1) model].

Ltac compare title model product :=
  let names := eval vm_compute in (differences model product) in
  match names with [::] => exact I | _ => fail 1 title "differs in" names end.

(** Tables. *)

Definition range_answers (limit : nat) : answers := [::
  wholes "weights" (flatten (map range_weights (iota 1 limit)));
  truths "bits" (flatten [seq range_bits s v | s <- iota 1 limit, v <- iota 0 s])].

Definition validity_answers (tables : seq table) : answers :=
  [:: truths "valid" (map valid tables)].

Definition table_answers (T : table) (key : seq nat) : answers :=
  let lowest a b := [:: a %/ gcdn a b; b %/ gcdn a b] in
  let inputs := iota 0 (categories T) in
  let runs := Coin.truth_run T :: mkseq (Coin.run_of T) (outcomes T) in [::
  wholes "shape" [:: slots T; columns T; outcomes T; key_size T];
  wholes "u" (mkseq (base T) (slots T));
  wholes "t" (mkseq (slope T) (slots T));
  wholes "runs" (map Coin.start runs ++ map Coin.length runs);
  wholes "p" (lowest (share T 1 1) (slots T));
  wholes "q" (if T is OLH _ g _ _ then [:: 1; g] else lowest (share T 0 1) (slots T));
  wholes "ratio" (lowest (ratio_above T) (ratio_below T));
  truths "input bits" (flatten (map (input_bits T) inputs));
  wholes "column values"
    [seq column_value T (nth 0 key) v j | v <- inputs, j <- iota 0 (columns T)]].

Definition cuts_answers (T : table) (size : nat) (lists : seq (seq nat)) : answers :=
  [:: truths "valid"
        [seq Link.valid_cuts S && (Link.fact_size S == size) | S <- map (Link.Shape T 0) lists]].

(** Exchanges. *)

(* One side's randomness, in the order drawn. *)
Record draws := Draws { small : seq nat; wide : seq Z }.

(* What a client sent, and the collector's challenges and weights for it. *)
Record sent := Sent {
  elements : seq Z; responses : seq Z; outputs : seq nat; x : Z; c : Z; weights : seq Z
}.

Record run := Run {
  given : seq Z;                     (* G, H, J and every G_β *)
  input : nat;
  client : draws;
  collector : draws;
  f : seq Z;                         (* the client's f_0 … f_(D−1) *)
  honest : sent;
  forged : sent;                     (* every field is random *)
  probes : seq (seq nat)             (* lists of digits, for the decoder *)
}.

Definition V := [lmodType modular of modular^o].
Definition lift (values : seq Z) : seq V := map reduce values.
Definition part {X} (start count : nat) (s : seq X) := take count (drop start s).

Section Exchange.
Variables (T : table) (r : run).
Local Open Scope ring_scope.

Definition gen := let g := lift (given r) in Generators g`_0 g`_1 g`_2 (fun b => g`_b.+3).
Definition key := take (key_size T) (small (collector r)).
Definition choices := drop (key_size T) (small (collector r)).
Definition rotation := nth 0%N (small (client r)).
Definition secret := lift (wide (client r)).

(* `before` is P0 and the body, and `used` counts the scalars that were drawn for them. Both
   challenges hash three things first: the survey, the participant, and the offer or the holder. *)
Definition prover_answers (rel : relation V) (w before : seq V) (used : nat) : answers :=
  let masks := part used (width rel) secret in
  let delta := drop (used + width rel) secret in
  let announced := announce gen rel (lift (f r)) masks delta in
  let response := respond rel w masks delta (reduce (c (honest r))) in
  let after := announced.1 ++ announced.2 in [::
  wholes "the client's draws" (nseq (columns T) (slots T) ++ [:: used + width rel + degree rel]%N);
  wholes "the collector's draws" (nseq (key_size T) (outcomes T) ++ nseq (columns T) (slots T));
  truths "coefficients" (mkseq (fun c => fits rel w masks (lift (f r)) c%:R) (degree rel));
  residues_of "elements" (before ++ after);
  residues_of "responses" (rcons response.1 response.2);
  truths "hashed for x" (nseq (3 + size before) true ++ nseq (size after) false);
  truths "hashed for c" (nseq (3 + size before + size after) true)].

Definition verifier_answers (statement : sent -> relation V) (before : nat) : answers :=
  let verify X (check : _ -> _ -> _ -> _ -> X) s :=
    let rel := statement s in
    let after := drop before (lift (elements s)) in let count := size (equations rel) in
    let z := lift (responses s) in
    check rel (take count after, drop count after) (reduce (c s))
      (take (width rel) z, z`_(width rel)) in
  let forgery := verify _ (residues gen) (forged r) in [::
  residues_of "residues" forgery;
  residues_of "batch" [:: batch (nth 0 (lift (weights (forged r)))) forgery];
  wholes "bits in a weight" [:: 128%N];
  truths "verdicts" (map (verify _ (accepts gen)) [:: honest r; forged r])].

Definition compact_answers : answers :=
  let cells := Compact.cells T in
  let b : modular := (lift (wide (collector r)))`_0 in
  let a j : modular := (lift (wide (collector r)))`_j.+1 in
  let sigma := nth 0%N choices in
  let o := Compact.Offer (b *: G gen) (fun j => a j *: G gen)
             (fun j => (a j * b - (sigma j)%:R) *: G gen) (nth 0%N key) in
  let statement s := let e := lift (elements s) in
    Compact.statement T gen e`_0 o (Compact.Body e`_1 (part 2 cells e) (part (2 + cells) cells e))
      (reduce (x s)) in
  let blindings := zip (part 2 cells secret) (part (2 + cells) cells secret) in
  let body := Compact.report_body T gen (input r) o rotation secret`_1 blindings in
  let w := Compact.witness T (input r) o rotation secret`_0 secret`_1 blindings
    (reduce (x (honest r))) in
  let before := [:: Compact.pledge T gen (input r) secret`_0, Compact.P1 body
                  & Compact.Ws body ++ Compact.Ys body] in [::
  residues_of "offer" (Compact.B o :: mkseq (Compact.A_ o) (columns T) ++ mkseq (Compact.C_ o)
    (columns T));
  wholes "offer's digits" key;
  wholes "output" (output T (nth 0%N key) (input r) sigma rotation);
  residues_of "opened" (Compact.opened T body b sigma);
  truths "decodes" (map (all (gtn (outcomes T))) (probes r))]
  ++ prover_answers (statement (honest r)) w before (size before)
  ++ verifier_answers statement (size before).

Definition coin_answers : answers :=
  let o := Coin.Offer (nth 0%N choices) (nth 0%N key) in
  let statement s := let e := lift (elements s) in
    Coin.statement T gen e`_0 o (Coin.Body (outputs s) e`_1) (reduce (x s)) in
  let body := Coin.report_body T gen (input r) rotation o secret`_1 in
  let w := Coin.witness T (input r) rotation o secret`_0 secret`_1 in [::
  wholes "offer's digits" (choices ++ key);
  wholes "output" (Coin.outputs body);
  truths "outputs hashed" [:: true; true];
  truths "decodes" (map (Coin.valid_outputs T) (take 2 (probes r))
                    ++ map (all (gtn (slots T))) (part 2 2 (probes r))
                    ++ map (all (gtn (outcomes T))) (drop 4 (probes r)))]
  ++ prover_answers (statement (honest r)) w
    [:: Coin.pledge T gen (input r) rotation secret`_0; Coin.P1 body] 2
  ++ verifier_answers statement 2.

(* `issued` is H_v, J_v and γ, and the input is m. The report's own proof drew `used` scalars. *)
Definition link_answers (S : Link.shape) (used : nat) (issued : seq Z) : answers :=
  let own := Link.Bases (lift issued)`_0 (lift issued)`_1 in let gamma := (lift issued)`_2 in
  let m := input r in let others j : modular := (rotation j)%:R in
  let numbers := iota 0 (Link.fact_size S) in
  let statement s := let e := lift (elements s) in
    Link.statement S gen own e`_0 e`_2 e`_1 (reduce (x s)) in [::
  wholes "categories" (map (Link.category_of S) numbers);
  truths "helper bits" (flatten (map (Link.helper_bits S) numbers));
  truths "signature hashed" [:: true; true];
  (* The model takes these for granted. *)
  truths "needs the issuer" [:: true];
  truths "needs the fact" [:: true];
  truths "needs the holder" [:: true];
  truths "needs the report" [:: true]]
  ++ prover_answers (statement (honest r)) (Link.witness S m others secret`_0 secret`_used gamma)
    [:: Link.pledge S gen m others secret`_0; Link.voucher own m%:R gamma;
        Link.helpers S gen m others secret`_used] used.+1
  ++ verifier_answers statement 3.

Definition compact_link_answers cuts := link_answers (Link.for_compact T cuts)
  (2 + 2 * Compact.cells T + (Compact.at_M T).+1 + (digits (slots T)).+1)%N.

Definition coin_link_answers cuts :=
  link_answers (Link.for_coin T cuts) (2 + (Coin.entries T).+2 + 2)%N.

End Exchange.

(* MathComp seals its sums against computation. These are the same functions, provably, unsealed. *)
Local Ltac unseal :=
  eexists; cbv beta delta [
    compact_answers coin_answers verifier_answers accepts residues batch commitment
    Compact.statement Compact.L1 Compact.L2 Compact.L3 Compact.L4 Compact.L5 Compact.L6
    Compact.over_cells Compact.F Compact.turned Compact.pledge Compact.report_body Compact.witness
    Coin.statement Coin.pledge Coin.report_body
    compact_link_answers coin_link_answers link_answers Link.statement Link.pledge Link.helpers];
  rewrite BigOp.bigopE; reflexivity.

Definition compact : {answer | compact_answers = answer}. Proof. unseal. Defined.
Definition coin : {answer | coin_answers = answer}. Proof. unseal. Defined.
Definition compact_link : {answer | compact_link_answers = answer}. Proof. unseal. Defined.
Definition coin_link : {answer | coin_link_answers = answer}. Proof. unseal. Defined.

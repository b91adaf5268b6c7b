(* Definitions and statements, to be read beside Tang, Zheng, Chen, Yu and Han, "On finite
   termination of the generalized Newton method for solving absolute value equations".
   This is the only file to read: Coq checks the others against it.

   MathComp's notation:
     'M[R]_n, 'cV[R]_n   n x n matrices and column vectors over R; indices count from 0
     A i j, x i 0        entries
     A *m B, t *: x      the matrix product, and a multiple
     A^T, 1%:M           the transpose, and the identity I
     A \in unitmx        A is nonsingular
     invmx A             the inverse. It returns A itself if A is singular, so wherever it
                         appears below, nonsingularity is stated too
     k.+1, k%:R          k + 1, and the natural number k as an element of R *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat fintype bigop.
From mathcomp Require Import ssralg zmodp ssrnum matrix mxalgebra.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

(* R is any ordered field, such as the real or the rational numbers. *)
Implicit Types (R : realFieldType) (n k : nat).

(** * Definitions *)

Definition entrywise_le R m n (X Y : 'M[R]_(m, n)) := forall i j, X i j <= Y i j.
Notation "X <=m Y" := (entrywise_le X Y) (at level 70).
Definition abs R m n (X : 'M[R]_(m, n)) := \matrix_(i, j) `|X i j|.

Section Definitions.
Variables (R : realFieldType) (n : nat).
Implicit Types (A B : 'M[R]_n) (b d v x y : 'cV[R]_n).

Definition positive x := forall i, 0 < x i 0.
Definition dot x y := \sum_i x i 0 * y i 0.
Definition diag d : 'M[R]_n := \matrix_(i, j) if i == j then d i 0 else 0.
Definition sign (t : R) : R := if t < 0 then -1 else if t == 0 then 0 else 1.
Definition D x := diag (\col_i sign (x i 0)).

(* Equation (1.1). *)
Definition solves A b x := A *m x - abs x - b = 0.
Definition uniquely_solvable A b := exists x, solves A b x /\ forall y, solves A b y -> y = x.
Definition solvable_not_uniquely A b := exists x y, [/\ solves A b x, solves A b y & x <> y].

Definition Z_matrix A := forall i j, i != j -> A i j <= 0.
Definition M_matrix A := [/\ Z_matrix A, A \in unitmx & 0 <=m invmx A].

(* Assumptions (2.1a) and (2.1b). *)
Definition assumption_a A := M_matrix (A - 1%:M).
Definition assumption_b A v :=
  [/\ forall x, (A^T - 1%:M) *m x = 0 <-> exists t, x = t *: v,
      positive v
    & forall d, 0 <=m d -> d <> 0 -> M_matrix (A - 1%:M + diag d)].

(* The hypotheses of Lemma 3.1 and Theorem 3.1. *)
Definition gnm_hypotheses A b x0 :=
  assumption_a A \/ exists v, [/\ assumption_b A v, D x0 <> 1%:M & dot v b < 0].

(* Algorithm 2.1: gnm A b x0 k is the iterate x^k. *)
Fixpoint gnm A b x0 k := if k is j.+1 then invmx (A - D (gnm A b x0 j)) *m b else x0.
Definition well_defined A b x0 := forall k, A - D (gnm A b x0 k) \in unitmx.

(* Some iterate up to the bound is a solution, and the iteration stays there. *)
Definition converges_within A b x0 (bound : nat) :=
  well_defined A b x0 /\
  exists k, [/\ (k <= bound)%N, solves A b (gnm A b x0 k)
              & forall later, (k <= later)%N -> gnm A b x0 later = gnm A b x0 k].

(* ||A^-1|| < 1 in the spectral norm: the inverse exists and shortens every nonzero vector.
   Lengths are squared, as R need not have square roots. *)
Definition inverse_norm_below_one A :=
  A \in unitmx /\ forall x, x <> 0 -> dot (invmx A *m x) (invmx A *m x) < dot x x.

(* rho(B) < 1: every eigenvalue has modulus below 1, in every field C with a modulus that
   contains R with its order. For the real numbers, the complex numbers are such a C. *)
Definition radius_below_one B :=
  forall (C : numFieldType) (embed : {rmorphism R -> C}),
    (forall s t, s < t -> embed s < embed t) ->
  forall lambda, eigenvalue (map_mx embed B) lambda -> `|lambda| < 1.

End Definitions.

(** * The paper's statements
    The paper takes n >= 1 for granted. It is written out where n = 0 would be false. *)

Definition Lemma_1_1 := forall R n (A : 'M[R]_n),
  inverse_norm_below_one A -> forall b, uniquely_solvable A b.

Definition Lemma_2_1 := forall R n (A B : 'M[R]_n),
  M_matrix A -> Z_matrix B -> A <=m B -> M_matrix B.

Definition Lemma_2_2 := forall R n (A : 'M[R]_n) (d : 'cV[R]_n),
  inverse_norm_below_one A -> (forall i, -1 <= d i 0 <= 1) -> A - diag d \in unitmx.

Definition Lemma_2_3 := forall R n (A : 'M[R]_n) b x0,
  inverse_norm_below_one A ->
  well_defined A b x0 /\
  forall k, D (gnm A b x0 k.+1) = D (gnm A b x0 k) -> solves A b (gnm A b x0 k.+1).

Definition Lemma_3_1 := forall R n (A : 'M[R]_n) b x0,
  gnm_hypotheses A b x0 -> (forall k, M_matrix (A - D (gnm A b x0 k))) /\ well_defined A b x0.

Definition Theorem_3_1 := forall R n (A : 'M[R]_n) b x0,
  gnm_hypotheses A b x0 -> converges_within A b x0 (2 * n + 2).

Definition Theorem_3_2 := forall R n (A : 'M[R]_n) b,
  assumption_a A \/ (exists v, assumption_b A v /\ dot v b < 0) -> uniquely_solvable A b.

Definition Corollary_3_1_part_1 := forall R n (A : 'M[R]_n) b v,
  (0 < n)%N -> assumption_b A v -> dot v b = 0 -> A^T = A -> solvable_not_uniquely A b.

Definition Corollary_3_1_part_2 := forall R n (A : 'M[R]_n) b v,
  assumption_b A v -> 0 < dot v b -> forall x, ~ solves A b x.

(* The three general statements of Remark 3.1. *)
Definition Remark_radius_below_one := forall R n (A : 'M[R]_n),
  assumption_a A -> A \in unitmx /\ radius_below_one (abs (invmx A)).

Definition Remark_symmetric_norm := forall R n (A : 'M[R]_n),
  A^T = A -> ~ inverse_norm_below_one A -> ~ assumption_a A.

Definition Remark_singular_norm := forall R n (A : 'M[R]_n),
  (0 < n)%N -> inverse_norm_below_one A -> forall v, ~ assumption_b A v.

(** * Our statements, which are not in the paper *)

Definition Bound_n_plus_1 := forall R n (A : 'M[R]_n) b x0,
  gnm_hypotheses A b x0 -> converges_within A b x0 (n + 1).

(* 2 on the diagonal and -2 just below it; b = (1, -1, ..., -1); x0 = (-1, ..., -1). *)
Definition bidiagonal R n : 'M[R]_n :=
  \matrix_(i, j) if i == j :> nat then 2%:R else if i == j.+1 :> nat then - 2%:R else 0.
Definition bidiagonal_b R n : 'cV[R]_n := \col_i if i == 0%N :> nat then 1 else -1.

Definition Bound_attained := forall R n, (0 < n)%N ->
  let A := bidiagonal R n in let b := bidiagonal_b R n in let x0 := const_mx (-1) in
  [/\ assumption_a A, converges_within A b x0 (n + 1)
    & forall k, (k <= n)%N -> ~ solves A b (gnm A b x0 k)].

Definition Ray_without_symmetry := forall R n (A : 'M[R]_n) b v,
  (0 < n)%N -> assumption_b A v -> dot v b = 0 ->
  [/\ solvable_not_uniquely A b,
      forall x, solves A b x <-> 0 <=m x /\ (A - 1%:M) *m x = b
    & exists start u, [/\ positive u, (A - 1%:M) *m u = 0
        & forall x, solves A b x <-> exists2 t, 0 <= t & x = start + t *: u]].

(** * The hypotheses can be met *)

Definition vector2 R (p q : R) : 'cV[R]_2 := \col_i if i == ord0 then p else q.
(* The rows are (p, q) and (r, s). *)
Definition matrix2 R (p q r s : R) : 'M[R]_2 :=
  \matrix_(i, j) if i == ord0 then vector2 p q j 0 else vector2 r s j 0.

(* The paper's ex2, ex4 and ex5, which it numbers 4.2, 4.4 and 4.5. *)
Definition Example_2 := forall R,
  assumption_a (matrix2 (3%:R / 2%:R) (- (5%:R / 4%:R)) 0 (3%:R / 2%:R : R)).

Definition Example_4 := forall R,
  let A := matrix2 3%:R (- 2%:R) (- 2%:R) (3%:R : R) in assumption_b A (vector2 1 1) /\ A^T = A.

Definition Example_5 := forall R,
  let A := matrix2 3%:R (-1) (- 4%:R) (3%:R : R) in let v := vector2 2%:R 1 in
  [/\ assumption_b A v, D (vector2 1 (-1 : R)) <> 1%:M & dot v (vector2 (- 5%:R) (- 4%:R)) < 0].

(* A = 2I. *)
Definition Example_small_norm := forall R n, inverse_norm_below_one (2%:R%:M : 'M[R]_n).

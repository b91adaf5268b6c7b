(* A Z-matrix K is an M-matrix exactly when some u > 0 has Ku > 0. Lemma 2.1 follows. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq fintype bigop order.
From mathcomp Require Import ssralg zmodp ssrnum matrix.
From Exactave Require Import Statements Basics.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section MMatrices.
Variables (R : realFieldType) (n : nat).
Implicit Types (A K L : 'M[R]_n) (d u v x y : 'cV[R]_n).

Lemma Z_row_at_zero K y m :
  Z_matrix K -> (forall i, 0 <= y i 0) -> y m 0 = 0 -> (K *m y) m 0 <= 0.
Proof.
move=> Z y_ge0 zero; rewrite mxE -oppr_ge0 -sumrN sumr_ge0 // => j _; rewrite oppr_ge0.
by have [<-|off] := eqVneq m j; [rewrite zero mulr0 | rewrite mulr_le0_ge0 ?Z].
Qed.

(* Look at the row where the largest multiple of u below x touches it. *)
Lemma witness_nonnegative K u x : Z_matrix K -> positive u -> positive (K *m u) ->
  (forall i, 0 <= (K *m x) i 0) -> forall i, 0 <= x i 0.
Proof.
move=> Z u_gt0 Ku_gt0 Kx_ge0 i; have [t [m [below touch]]] := touching_multiple x i u_gt0.
have := Z_row_at_zero Z below touch.
rewrite mulmxBr -scalemxAr sub_entry scale_entry subr_le0 => /(le_trans (Kx_ge0 m)).
rewrite pmulr_lge0 // => t_ge0; have := below i; rewrite !mxE subr_ge0.
by apply: le_trans; rewrite pmulr_lge0.
Qed.

Lemma M_of_witness K u : Z_matrix K -> positive u -> positive (K *m u) -> M_matrix K.
Proof.
move=> Z u_gt0 Ku_gt0; have nonnegative := witness_nonnegative Z u_gt0 Ku_gt0.
have unit : K \in unitmx.
  apply: unit_of_injective => x null; apply: vectorP => i; apply/eqP; rewrite mxE eq_le.
  have : 0 <= (- x) i 0 by apply: nonnegative => j; rewrite mulmxN null oppr0 mxE.
  by rewrite mxE oppr_ge0 => ->; apply: nonnegative => j; rewrite null mxE.
split=> // i j; have := nonnegative (col j (invmx K)) _ i; rewrite !mxE; apply=> k.
by rewrite colE mulKVmx // mxE ler0n.
Qed.

Lemma M_nonnegative K x : M_matrix K -> (forall i, 0 <= (K *m x) i 0) -> forall i, 0 <= x i 0.
Proof.
move=> [_ unit inverse_ge0] Kx_ge0 i; rewrite -(mulKmx unit x) mxE sumr_ge0 // => j _.
by rewrite mulr_ge0 //; have := inverse_ge0 i j; rewrite mxE.
Qed.

Lemma M_positive K x : M_matrix K -> positive (K *m x) -> positive x.
Proof.
move=> M Kx_gt0 i; have x_ge0 := M_nonnegative M (fun j => ltW (Kx_gt0 j)).
rewrite lt0r x_ge0 andbT; apply: contraTneq (Kx_gt0 i) => zero.
by case: M => Z _ _; rewrite -leNgt Z_row_at_zero.
Qed.

Lemma M_monotone K x y : M_matrix K ->
  (forall i, (K *m x) i 0 <= (K *m y) i 0) -> forall i, x i 0 <= y i 0.
Proof.
move=> M below i; rewrite -subr_ge0 -sub_entry; apply: (M_nonnegative M) => j.
by rewrite mulmxBr sub_entry subr_ge0.
Qed.

Lemma witness_of_M K : M_matrix K -> exists2 u, positive u & positive (K *m u).
Proof.
move=> M; have [_ unit _] := M.
have Ku_gt0 : positive (K *m (invmx K *m const_mx 1)) by move=> i; rewrite mulKVmx // mxE ltr01.
by exists (invmx K *m const_mx 1); first exact: M_positive Ku_gt0.
Qed.

Lemma M_above K L : M_matrix K -> Z_matrix L -> K <=m L -> M_matrix L.
Proof.
move=> /witness_of_M [u u_gt0 Ku_gt0] Z above; apply: (M_of_witness Z u_gt0) => i.
by rewrite (lt_le_trans (Ku_gt0 i)) // !mxE ler_sum // => j _; rewrite ler_pmul2r.
Qed.

Lemma M_add_diag K d : M_matrix K -> (forall i, 0 <= d i 0) -> M_matrix (K + diag d).
Proof.
move=> M d_ge0; have [Z _ _] := M; apply: (M_above M) => i j; rewrite !mxE.
  by move=> off; rewrite (negPf off) addr0 Z.
by rewrite ler_addl; case: eqP.
Qed.

(** * What the two assumptions give *)

Lemma step_as_shift A x : A - D x = A - 1%:M + diag (\col_i (1 - sign (x i 0))).
Proof.
apply/matrixP => i j; rewrite !mxE; case: eqP => _; last by rewrite addr0.
by rewrite addrA subrK.
Qed.

Lemma a_matrix_M A : assumption_a A -> M_matrix A.
Proof.
move=> M; rewrite -[A](subrK 1%:M) -[X in _ + X]diag_ones.
by apply: M_add_diag => // i; rewrite mxE ler01.
Qed.

Lemma a_step_M A x : assumption_a A -> M_matrix (A - D x).
Proof.
by move=> M; rewrite step_as_shift; apply: M_add_diag => // i; rewrite mxE subr_ge0 sign_le1.
Qed.

Lemma b_step_M A v x : assumption_b A v -> D x <> 1%:M -> M_matrix (A - D x).
Proof.
move=> [_ _ M] not_identity; rewrite step_as_shift; apply: M => [|/matrixP zero].
  by apply/nonnegativeP => i; rewrite mxE subr_ge0 sign_le1.
apply: not_identity; rewrite -diag_ones; congr diag; apply: vectorP => i.
by have := zero i 0; rewrite !mxE => /subr0_eq <-.
Qed.

Lemma b_null_vector A v : assumption_b A v -> (A - 1%:M)^T *m v = 0.
Proof.
by case=> null _ _; rewrite linearB /= trmx1; apply/null; exists 1; rewrite scale1r.
Qed.

Lemma b_orthogonal A v x : assumption_b A v -> dot v ((A - 1%:M) *m x) = 0.
Proof.
by move=> /b_null_vector null; rewrite dotE mulmxA -[A - _]trmxK -trmx_mul null trmx0 mul0mx mxE.
Qed.

(* The paper's v'[A - D(x)]y = v'[I - D(x)]y. *)
Lemma b_dot_step A v x y : assumption_b A v ->
  dot v ((A - D x) *m y) = \sum_i v i 0 * (y i 0 - sign (x i 0) * y i 0).
Proof.
move=> holds; rewrite step_as_shift mulmxDl dotD b_orthogonal // add0r.
by apply: eq_bigr => i _; rewrite diag_mul mxE mulrBl mul1r.
Qed.

End MMatrices.

Theorem lemma_2_1 : Lemma_2_1.
Proof. exact: M_above. Qed.

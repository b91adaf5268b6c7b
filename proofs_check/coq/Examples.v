(* The paper's examples meet the hypotheses, so the theorems are not vacuous. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq fintype bigop order.
From mathcomp Require Import ssralg zmodp ssrnum matrix.
From Exactave Require Import Statements Basics MMatrices.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section TwoByTwo.
Variable R : realFieldType.
Implicit Types p q r s t y z : R.

Lemma two_indices (P : 'I_2 -> Prop) : P ord0 -> P ord_max -> forall i, P i.
Proof.
move=> first second i; have /orP [] : (i == ord0) || (i == ord_max) by case: i => [[|[|]]].
  by move=> /eqP ->.
by move=> /eqP ->.
Qed.

Lemma vector2_entries (x : 'cV[R]_2) : exists y z, x = vector2 y z.
Proof.
by exists (x ord0 0), (x ord_max 0); apply: vectorP; apply: two_indices; rewrite mxE.
Qed.

Lemma vector2_zero : vector2 0 0 = 0 :> 'cV[R]_2.
Proof. by apply: vectorP; apply: two_indices; rewrite !mxE. Qed.

Lemma vector2_scale t y z : t *: vector2 y z = vector2 (t * y) (t * z).
Proof. by apply: vectorP; apply: two_indices; rewrite !mxE. Qed.

Lemma matrix2_mul p q r s y z :
  matrix2 p q r s *m vector2 y z = vector2 (p * y + q * z) (r * y + s * z).
Proof.
by apply: vectorP; apply: two_indices; rewrite !mxE !big_ord_recl big_ord0 !mxE addr0.
Qed.

Lemma matrix2_transpose p q r s : (matrix2 p q r s)^T = matrix2 p r q s.
Proof. by apply/matrixP; do 2!apply: two_indices; rewrite !mxE. Qed.

Lemma matrix2_shift p q r s : matrix2 p q r s - 1%:M = matrix2 (p - 1) q r (s - 1).
Proof. by apply/matrixP; do 2!apply: two_indices; rewrite !mxE /= ?subr0. Qed.

Lemma matrix2_add_diag p q r s y z :
  matrix2 p q r s + diag (vector2 y z) = matrix2 (p + y) q r (s + z).
Proof. by apply/matrixP; do 2!apply: two_indices; rewrite !mxE /= ?addr0. Qed.

(* The witness is the adjugate times (1, 1), and its image has the determinant in each entry. *)
Lemma matrix2_M p q r s :
  0 < p -> 0 <= q -> 0 <= r -> 0 < s -> q * r < p * s -> M_matrix (matrix2 p (- q) (- r) s).
Proof.
move=> p_gt0 q_ge0 r_ge0 s_gt0 determinant.
apply: (@M_of_witness _ _ _ (vector2 (s + q) (p + r))).
- by do 2!apply: two_indices; rewrite !mxE //= oppr_le0.
- by apply: two_indices; rewrite mxE ltr_paddr.
rewrite matrix2_mul !mulNr [- _ + _]addrC; apply: two_indices; rewrite mxE /= subr_gt0 !mulrDr.
  by rewrite addrC [q * p]mulrC ltr_add2r.
by rewrite addrC [r * s]mulrC ltr_add2r mulrC [s * p]mulrC.
Qed.

(* Both of the paper's matrices for (b) have A - I = (2, -q; -r, 2) with qr = 4. *)
Lemma matrix2_b q r w : 0 < w -> q * w = 2%:R -> r = 2%:R * w ->
  assumption_b (matrix2 3%:R (- q) (- r) 3%:R) (vector2 w 1).
Proof.
move=> w_gt0 qw rw; have two_gt0 : 0 < 2%:R :> R by rewrite ltr0n.
have three_minus_one : 3%:R - 1 = 2%:R :> R by rewrite mulrSr addrK.
split; rewrite ?matrix2_transpose ?matrix2_shift ?three_minus_one.
- move=> x; split=> [|[t ->]]; last first.
    by rewrite -scalemxAr matrix2_mul !mulr1 mulNr qw rw subrr addNr vector2_zero scaler0.
  have [y [z ->]] := vector2_entries x; rewrite matrix2_mul => /matrixP /(_ ord0 0).
  rewrite !mxE /= mulNr rw -mulrA => /subr0_eq /(mulfI (lt0r_neq0 two_gt0)) ->.
  by exists z; rewrite vector2_scale mulr1 mulrC.
- by apply: two_indices; rewrite mxE ?ltr01.
move=> d /nonnegativeP; have [y [z ->]] := vector2_entries d => d_ge0 /nonzero_entry [i].
have := d_ge0 ord0; have := d_ge0 ord_max; rewrite !mxE /= => z_ge0 y_ge0 nonzero.
have q_gt0 : 0 < q by rewrite -(pmulr_lgt0 _ w_gt0) qw.
have r_gt0 : 0 < r by rewrite rw mulr_gt0.
rewrite matrix2_add_diag; apply: matrix2_M; try by [apply: ltW | apply: ltr_paddr].
rewrite rw mulrCA qw [X in _ < X]mulrDr [(_ + y) * 2%:R]mulrDl -addrA ltr_addl.
case: ifP nonzero => _ nonzero.
  by apply: ltr_paddr; [rewrite mulr_ge0 // addr_ge0 // ltW | rewrite mulr_gt0 // lt0r nonzero].
apply: ltr_paddl; first by rewrite pmulr_lge0.
by apply: mulr_gt0; [apply: ltr_paddr | rewrite lt0r nonzero].
Qed.

End TwoByTwo.

Theorem example_2 : Example_2.
Proof.
move=> R; rewrite /assumption_a matrix2_shift -[X in matrix2 _ _ X]oppr0.
have diagonal : 0 < 3%:R / 2%:R - 1 :> R by rewrite subr_gt0 ltr_pdivl_mulr ?ltr0n // mul1r ltr_nat.
by apply: matrix2_M; rewrite ?divr_ge0 ?ler0n // mulr0 mulr_gt0.
Qed.

Theorem example_4 : Example_4.
Proof.
by move=> R; split; [apply: matrix2_b; rewrite ?mulr1 ?ltr01 | apply: matrix2_transpose].
Qed.

Theorem example_5 : Example_5.
Proof.
move=> R; split.
- by apply: matrix2_b; rewrite ?ltr0n ?mul1r -?natrM.
- move=> /matrixP /(_ ord_max ord_max) /eqP.
  by rewrite !mxE /= signE sgr_cp0 ltr0N1.
rewrite /dot !big_ord_recl big_ord0 !mxE /= addr0 mul1r mulrN -opprD oppr_lt0.
by rewrite -natrM -natrD ltr0n.
Qed.

Theorem example_small_norm : Example_small_norm.
Proof.
move=> R n; have two_neq0 : 2%:R != 0 :> R by rewrite pnatr_eq0.
split=> [|x /dot_self_gt0 x_gt0]; first by rewrite unitmxE det_scalar unitfE expf_neq0.
rewrite invmx_scalar mul_scalar_mx dotZ dotC dotZ mulrA gtr_pmull // -invfM -natrM.
by rewrite invf_lt1 ?ltr0n ?ltr1n.
Qed.

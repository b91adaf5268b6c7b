(* Assumption (b) with v'b >= 0: Corollary 3.1, and the ray of solutions without symmetry. *)

From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq fintype bigop order.
From mathcomp Require Import ssralg zmodp ssrnum matrix.
From Exactave Require Import Statements Basics MMatrices.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Ray.
Variables (R : realFieldType) (n : nat) (A : 'M[R]_n) (v : 'cV[R]_n).
Hypothesis holds : assumption_b A v.
Implicit Types b u x y : 'cV[R]_n.
Local Notation K := (A - 1%:M).

Let v_gt0 : positive v. Proof. by case: holds. Qed.

Lemma solution_gap b x : solves A b x -> - dot v b = \sum_i v i 0 * (`|x i 0| - x i 0).
Proof.
move=> /solves_linear <-; rewrite b_dot_step // -sumrN.
by apply: eq_bigr => i _; rewrite sign_mul_self -mulrN opprB.
Qed.

Lemma gap_ge0 x i : 0 <= v i 0 * (`|x i 0| - x i 0).
Proof. by rewrite pmulr_rge0 // subr_ge0 ler_norm. Qed.

Lemma solutions_are_nonnegative b x : dot v b = 0 -> solves A b x <-> 0 <=m x /\ K *m x = b.
Proof.
move=> orthogonal; split=> [solved|[/nonnegativeP x_ge0 <-]]; last first.
  by apply/solves_entries => i; rewrite shifted_entry ger0_norm.
have x_ge0 i : 0 <= x i 0.
  have := solution_gap solved; rewrite orthogonal oppr0 => /esym /psumr_eq0P no_gap.
  have /eqP := no_gap (fun j _ => gap_ge0 x j) i isT.
  by rewrite mulf_eq0 gt_eqF //= subr_eq0 -ger0_def.
split; first exact/nonnegativeP.
by move/solves_entries: solved => rows; apply: vectorP => i; rewrite shifted_entry -rows ger0_norm.
Qed.

(* Adding 1 to a single diagonal entry j makes K an M-matrix. Its inverse gives all that is
   needed about the range and the null space of K. *)
Let e j : 'cV[R]_n := delta_mx j 0.

Lemma raised_M j : M_matrix (K + diag (e j)).
Proof.
case: holds => _ _; apply=> [i k|/matrixP /(_ j 0) /eqP]; rewrite !mxE ?ler0n //.
by rewrite !eqxx oner_eq0.
Qed.

Lemma raised_mul j x : (K + diag (e j)) *m x = K *m x + x j 0 *: e j.
Proof.
rewrite mulmxDl; congr (_ + _); apply: vectorP => i; rewrite diag_mul !mxE mulrC.
by case: eqP => [->|_] //; rewrite !mulr0.
Qed.

Lemma dot_unit_vector j : dot v (e j) = v j 0.
Proof. by rewrite dotE -colE !mxE. Qed.

Lemma raised_solution j b : exists2 x, (K + diag (e j)) *m x = b & x j 0 = dot v b / v j 0.
Proof.
have [_ unit _] := raised_M j; have := mulKVmx unit b; move: (_ *m b) => x <-; exists x => //.
by rewrite raised_mul dotD b_orthogonal // add0r dotZ dot_unit_vector mulfK // gt_eqF.
Qed.

Lemma in_range b (j : 'I_n) : dot v b = 0 -> exists y, K *m y = b.
Proof.
move=> orthogonal; have [y] := raised_solution j b; rewrite orthogonal mul0r => <- zero.
by exists y; rewrite raised_mul zero scale0r addr0.
Qed.

Lemma null_vectors_agree j x y : K *m x = 0 -> K *m y = 0 -> x j 0 = y j 0 -> x = y.
Proof.
move=> null_x null_y same; have [_ unit _] := raised_M j.
by apply: (unit_injective unit); rewrite !raised_mul null_x null_y same.
Qed.

Lemma positive_null_vector (j : 'I_n) : exists2 u, positive u & K *m u = 0.
Proof.
have [u image] := raised_solution j (e j); rewrite dot_unit_vector divff ?gt_eqF // => one.
have null : K *m u = 0.
  by apply: (@addIr _ (e j)); rewrite add0r -[RHS]image raised_mul one scale1r.
exists u => // i; rewrite lt0r (M_nonnegative (raised_M j)) => [|k]; last first.
  by rewrite image mxE ler0n.
rewrite andbT; apply: contra_eq_neq one => zero.
by rewrite (@null_vectors_agree i u 0) ?mulmx0 ?mxE // eq_sym oner_neq0.
Qed.

Lemma solutions_form_ray b (j : 'I_n) : dot v b = 0 ->
  exists start u, [/\ positive u, K *m u = 0
    & forall x, solves A b x <-> exists2 t, 0 <= t & x = start + t *: u].
Proof.
move=> orthogonal; have [u u_gt0 null] := positive_null_vector j.
have null_multiple t : K *m (t *: u) = 0 by rewrite -scalemxAr null scaler0.
have [y image] := in_range j orthogonal; have [s [m []]] := touching_multiple y j u_gt0.
have : K *m (y - s *: u) = b by rewrite mulmxBr null_multiple subr0.
move: (y - _) => start start_image start_ge0 touch; exists start, u; split=> // x.
apply: iff_trans (solutions_are_nonnegative x orthogonal) _.
split=> [[/nonnegativeP x_ge0 x_image]|[t t_ge0 ->]].
  exists (x m 0 / u m 0); first by rewrite divr_ge0 // ltW.
  rewrite -(@null_vectors_agree m (x - start) (_ *: u)) //; first by rewrite addrC subrK.
    by rewrite mulmxBr x_image start_image subrr.
  by rewrite !mxE touch subr0 divfK // gt_eqF.
split; last by rewrite mulmxDr null_multiple addr0.
by apply/nonnegativeP => i; rewrite !mxE addr_ge0 // pmulr_lge0.
Qed.

End Ray.

Theorem ray_without_symmetry : Ray_without_symmetry.
Proof.
move=> R n A b v /Ordinal j holds orthogonal; have ray := solutions_form_ray holds j orthogonal.
split=> // [|x]; last exact: (solutions_are_nonnegative holds).
have [start [u [u_gt0 _ on_ray]]] := ray; exists (start + 0 *: u), (start + 1 *: u); split.
- by apply/on_ray; exists 0.
- by apply/on_ray; exists 1; rewrite ?ler01.
- by move=> /addrI; rewrite scale0r scale1r => zero; have := u_gt0 j; rewrite -zero mxE ltxx.
Qed.

Theorem corollary_3_1_part_1 : Corollary_3_1_part_1.
Proof.
by move=> R n A b v n_gt0 holds orthogonal _; case: (ray_without_symmetry n_gt0 holds orthogonal).
Qed.

Theorem corollary_3_1_part_2 : Corollary_3_1_part_2.
Proof.
move=> R n A b v holds + x /(solution_gap holds) gap.
by rewrite -oppr_lt0 gap ltNge sumr_ge0 // => i _; apply: (gap_ge0 holds).
Qed.

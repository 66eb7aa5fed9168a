! A solver for proxhost: steps of shrinking length against the subgradient.
!
! It minimises F(x) = f(x) + (R/2) |x - center|^2. The host scores the best point evaluated.
module solver
  use, intrinsic :: ieee_arithmetic, only: ieee_is_finite
  use proxhost
  implicit none

contains

  function proxhost_entry() result(plugin) bind(c, name="proxhost_entry")
    type(c_ptr) :: plugin

    plugin = proxhost_solver("@NAME@", &
      "0.1.0", "Subgradient steps of shrinking length", solve, [ &
      proxhost_setting("step", PROXHOST_REAL, "1", "(0, inf)", "Length of the first step."), &
      proxhost_setting("shrink", PROXHOST_REAL, "0.9", "(0, 1]", "Ratio of each step's length to the last.")])
  end function

  subroutine solve(oracle, options, status)
    type(proxhost_oracle), intent(in) :: oracle
    type(proxhost_values), intent(in) :: options
    integer, intent(out) :: status
    real(dp) :: x(oracle%dimension), g(oracle%dimension), value, norm, step, shrink

    step = options%real("step")
    shrink = options%real("shrink")
    x = oracle%center
    do
      ! Writes F(x) and a subgradient. The status is PROXHOST_BUDGET once the budget is spent.
      call oracle%objective(x, value, g, status)
      if (status /= PROXHOST_OK) return
      norm = norm2(g)
      if (.not. ieee_is_finite(norm)) then
        call proxhost_note("the subgradient is not finite")
        status = PROXHOST_STOPPED
        return
      end if
      if (norm <= 0) exit
      x = x - step * (g / norm)
      step = step * shrink
    end do
    status = PROXHOST_CONVERGED
  end subroutine

end module

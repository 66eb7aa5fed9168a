! See tests/src/constraints.rs.
module recite
  use proxhost
  implicit none

contains

  type(c_ptr) function proxhost_entry() bind(c, name="proxhost_entry")
    proxhost_entry = proxhost_solver("recite", "1", "", solve, [proxhost_setting("last", PROXHOST_REAL, "-3", "", "")], &
      takes_bounds=.true., takes_linear=.true., takes_constraints=.true.)
  end function

  subroutine solve(oracle, options, status)
    type(proxhost_oracle), intent(in) :: oracle
    type(proxhost_values), intent(in) :: options
    integer, intent(out) :: status
    real(dp) :: value, values(oracle%inequality_count + oracle%equality_count), jacobian(size(values), 3)
    real(dp) :: A(oracle%row_count, 3)
    character(1000) :: reason
    integer :: i

    call oracle%objective([1.0_dp, 2.0_dp, options%real("last")], value)
    call oracle%constraints(values, jacobian)
    A = oracle%dense_rows()
    write (reason, "(*(es13.5))") value, real(oracle%calls_left()), oracle%feasibility, real(oracle%inequality_count), &
      (A(i, :), oracle%linear%lower(i), oracle%linear%upper(i), i = 1, oracle%row_count), &
      (values(i), jacobian(i, :), i = 1, size(values))
    call proxhost_note(reason)
    status = PROXHOST_STOPPED
  end subroutine

end module

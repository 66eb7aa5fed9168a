! See tests/src/bounds.rs.
module corners
  use proxhost
  implicit none

contains

  type(c_ptr) function proxhost_entry() bind(c, name="proxhost_entry")
    proxhost_entry = proxhost_solver("corners", "1", "", solve, [proxhost_setting("far", PROXHOST_REAL, "9", "", "")], &
      takes_bounds=.true.)
  end function

  subroutine solve(oracle, options, status)
    type(proxhost_oracle), intent(in) :: oracle
    type(proxhost_values), intent(in) :: options
    integer, intent(out) :: status
    character(20) :: reason
    real(dp) :: value
    integer :: side

    call oracle%evaluate(oracle%start, value)
    do side = -1, 1, 2
      call oracle%evaluate(min(max(side * options%real("far"), oracle%lower), oracle%upper), value)
    end do
    write (reason, "(a, 1x, i0)") trim(merge("bounded", "open   ", oracle%bounded)), oracle%calls_left()
    call proxhost_note(reason)
    status = PROXHOST_STOPPED
  end subroutine

end module

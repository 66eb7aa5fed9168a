! See tests/src/bounds.rs.
module pen
  use, intrinsic :: ieee_arithmetic
  use proxhost
  implicit none

contains

  type(c_ptr) function proxhost_entry() bind(c, name="proxhost_entry")
    proxhost_entry = proxhost_family("pen", "1", "", build, [proxhost_setting("shape", PROXHOST_TEXT, "full", "", "")])
  end function

  subroutine build(parameters, seed, problem)
    type(proxhost_values), intent(in) :: parameters
    integer(int64), intent(in) :: seed
    type(proxhost_problem), intent(inout) :: problem
    real(dp) :: infinity

    call proxhost_seed_random(seed)
    infinity = ieee_value(infinity, ieee_positive_inf)
    problem%center = [3.0_dp, -2.0_dp, 0.5_dp]
    problem%prox_parameter = 1
    problem%evaluate => evaluate
    problem%lower = [1.0_dp, -infinity, 0.25_dp]
    if (parameters%text("shape") /= "bare") problem%upper = [2.5_dp, infinity, 0.25_dp]
    select case (parameters%text("shape"))
    case ("bare")
      problem%lower = [1.0_dp]
    case ("nan")
      problem%lower(2) = ieee_value(infinity, ieee_quiet_nan)
    case ("crossed")
      problem%lower(1) = 3
    case ("short")
      problem%lower = spread(0.0_dp, 1, 2)
    case ("long")
      problem%lower = spread(0.0_dp, 1, 4)
    end select
  end subroutine

  subroutine evaluate(x, value, g)
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: value, g(:)

    value = sum(abs(x))
    g = sign(1.0_dp, x)
  end subroutine

end module

! See tests/src/constraints.rs.
module arc
  use, intrinsic :: ieee_arithmetic
  use proxhost
  implicit none

contains

  type(c_ptr) function proxhost_entry() bind(c, name="proxhost_entry")
    proxhost_entry = proxhost_family("arc", "1", "", build, [proxhost_setting("shape", PROXHOST_TEXT, "dense", "", "")])
  end function

  subroutine build(parameters, seed, problem)
    type(proxhost_values), intent(in) :: parameters
    integer(int64), intent(in) :: seed
    type(proxhost_problem), intent(inout) :: problem

    call proxhost_seed_random(seed)
    problem%center = [3.0_dp, -2.0_dp, 0.5_dp]
    problem%prox_parameter = 1
    problem%upper = [2.5_dp]
    problem%evaluate => evaluate
    if (parameters%text("shape") /= "only-rows") then
      problem%inequalities => c
      problem%inequality_count = 2
      problem%equalities => h
      problem%equality_count = merge(0, 1, parameters%text("shape") == "uncounted")
    end if
    if (parameters%text("shape") == "no-rows") return
    problem%linear%lower = [1.0_dp, ieee_value(1.0_dp, ieee_negative_inf)]
    problem%linear%upper = [1, 4]
    select case (parameters%text("shape"))
    case ("sparse", "from-zero")
      problem%linear%starts = [1, 4, 6]
      problem%linear%columns = [1, 2, 3, 2, 3] - merge(0, 1, parameters%text("shape") == "sparse")
      problem%linear%entries = [1, 1, 1, 2, -1]
    case ("narrow")
      problem%linear%A = reshape([1, 1, 1, 0, 2, -1], [3, 2])
    case default
      problem%linear%A = reshape([1, 0, 1, 2, 1, -1], [2, 3])
    end select
    if (parameters%text("shape") == "nan-entry") problem%linear%A(2, 2) = ieee_value(1.0_dp, ieee_quiet_nan)
  end subroutine

  subroutine evaluate(x, value, g)
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: value, g(:)

    value = sum(abs(x))
    g = sign(1.0_dp, x)
  end subroutine

  subroutine c(x, values, jacobian)
    real(dp), intent(in) :: x(:)
    real(dp), intent(inout) :: values(:), jacobian(:, :)

    values = [x(1)**2 + x(2) - 0.5_dp, 3 * x(2) + 5 * x(3) - 7]
    jacobian(1, :2) = [2 * x(1), 1.0_dp]
    jacobian(2, 2:) = [3, 5]
  end subroutine

  subroutine h(x, values, jacobian)
    real(dp), intent(in) :: x(:)
    real(dp), intent(inout) :: values(:), jacobian(:, :)

    values = x(1) - 2 * x(3)
    jacobian(1, :) = [1, 0, -2]
  end subroutine

end module

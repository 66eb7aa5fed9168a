! A problem family for proxhost: f(x) = sum of |x_i - target_i|, with a random target.
!
! Solvers minimise F(x) = f(x) + (R/2) |x - center|^2. The host adds the second term.
module family
  use proxhost
  implicit none

  ! Each instance has a process of its own, so its data can live in the module.
  real(dp), allocatable :: targets(:)

contains

  function proxhost_entry() result(plugin) bind(c, name="proxhost_entry")
    type(c_ptr) :: plugin

    plugin = proxhost_family("@NAME@", &
      "0.1.0", "The 1-norm distance to a random target", build, [ &
      proxhost_setting("n", PROXHOST_INTEGER, "10", "[1, 1000000]", "Dimension.", in_case_name=.true.), &
      proxhost_setting("r", PROXHOST_REAL, "1", "[0, inf)", "The prox parameter R; 0 is plain minimisation.")])
  end function

  subroutine build(parameters, seed, problem)
    type(proxhost_values), intent(in) :: parameters
    integer(int64), intent(in) :: seed
    type(proxhost_problem), intent(inout) :: problem
    real(dp) :: r
    integer :: n

    n = parameters%integer("n")
    r = parameters%real("r")
    allocate (targets(n))
    call proxhost_seed_random(seed)
    call random_number(targets)
    targets = 4 * targets - 2

    allocate (problem%center(n), source=0.0_dp)
    problem%prox_parameter = r
    problem%evaluate => evaluate

    ! Leave out whichever of `convex`, `solution` and `optimal_value` you don't know.
    problem%convex = .true.
    ! From a center at 0, each coordinate moves towards its target, but no further than 1/R.
    problem%solution = targets
    if (r > 0) problem%solution = max(-1 / r, min(targets, 1 / r))
    problem%optimal_value = sum(abs(problem%solution - targets) + r / 2 * problem%solution**2)
  end subroutine

  subroutine evaluate(x, value, g)
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: value, g(:)

    value = sum(abs(x - targets))
    g = sign(1.0_dp, x - targets)
  end subroutine

end module

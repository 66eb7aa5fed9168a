! proxhost.f90: write a solver or a problem family for proxhost in Fortran 2008.
! SPDX-License-Identifier: MIT OR Apache-2.0
!
! Compile this file into your shared library and `use proxhost`. The job is to minimise
! F(x) = f(x) + (R/2) |x - center|^2. Each instance is built, and each run made, in a process of its
! own, so SAVE variables and COMMON blocks are safe and nothing needs freeing.
!
! Authors need only the second module, `proxhost`. Its types come first, and then its procedures, up to
! "What the host calls". It also brings the kinds `dp` and `int64`.

! The structs of proxhost.h, field for field. The header holds their contracts.
module proxhost_abi
  use, intrinsic :: iso_c_binding
  implicit none

  integer(c_int16_t), parameter :: PROXHOST_ABI_MAJOR = 1, PROXHOST_ABI_MINOR = 2
  integer, parameter :: PROXHOST_OK = 0, PROXHOST_CONVERGED = 0, PROXHOST_BUDGET = 1
  integer, parameter :: PROXHOST_STOPPED = 2, PROXHOST_FAILED = 3
  integer, parameter :: PROXHOST_AUTO = 0, PROXHOST_INTEGER = 1, PROXHOST_REAL = 2, PROXHOST_FLAG = 3, PROXHOST_TEXT = 4
  integer, parameter :: PROXHOST_IN_CASE_NAME = 1, PROXHOST_IS_FILE = 2
  integer, parameter :: PROXHOST_NEEDS_CONVEX = 1, PROXHOST_NEEDS_POSITIVE_PROX_PARAMETER = 2, PROXHOST_STATELESS = 4
  integer, parameter :: PROXHOST_NEEDS_CONSTRAINTS = 8
  character(*), parameter :: PROXHOST_BOUNDS = "bounds/1", PROXHOST_LINEAR = "linear/1"
  character(*), parameter :: PROXHOST_CONSTRAINTS = "constraints/1"

  type, bind(c) :: raw_note
    character(kind=c_char) :: text(1024)
    type(c_ptr) :: setting
  end type

  type, bind(c) :: raw_setting
    type(c_ptr) :: name
    integer(c_int32_t) :: kind
    type(c_ptr) :: default_value, allowed, description
    integer(c_int32_t) :: flags
  end type

  type, bind(c) :: raw_value
    type(c_ptr) :: name
    integer(c_int32_t) :: kind
    integer(c_int64_t) :: integer
    real(c_double) :: real
    type(c_ptr) :: text
  end type

  type, bind(c) :: raw_oracle
    integer(c_int64_t) :: dimension
    type(c_ptr) :: center
    real(c_double) :: prox_parameter
    integer(c_int64_t) :: budget, seed
    integer(c_int32_t) :: convex
    type(c_funptr) :: evaluate, objective, calls_left, extension
    type(c_ptr) :: host
  end type

  type, bind(c) :: raw_problem
    integer(c_int64_t) :: dimension
    type(c_ptr) :: center
    real(c_double) :: prox_parameter
    integer(c_int32_t) :: convex
    type(c_ptr) :: solution
    real(c_double) :: optimal_value, optimum_precision
    type(c_ptr) :: context
    type(c_funptr) :: evaluate, extension
  end type

  type, bind(c) :: raw_plugin
    integer(c_int32_t) :: size = 0
    integer(c_int16_t) :: abi_major = PROXHOST_ABI_MAJOR, abi_minor = PROXHOST_ABI_MINOR
    type(c_ptr) :: name = c_null_ptr, version = c_null_ptr, description = c_null_ptr, settings = c_null_ptr
    integer(c_int64_t) :: setting_count = 0
    integer(c_int32_t) :: needs = 0
    integer(c_int64_t) :: max_dimension = 0
    type(c_funptr) :: check = c_null_funptr, solve = c_null_funptr, build = c_null_funptr, extension = c_null_funptr
  end type

  type, bind(c) :: raw_bounds
    integer(c_int64_t) :: lower_count = 0
    type(c_ptr) :: lower = c_null_ptr
    integer(c_int64_t) :: upper_count = 0
    type(c_ptr) :: upper = c_null_ptr
  end type

  type, bind(c) :: raw_box
    type(c_ptr) :: lower, upper, start
  end type

  type, bind(c) :: raw_linear
    integer(c_int64_t) :: count = 0
    type(c_ptr) :: starts = c_null_ptr, columns = c_null_ptr, entries = c_null_ptr
    type(raw_bounds) :: sides
  end type

  type, bind(c) :: raw_rows
    integer(c_int64_t) :: count
    type(c_ptr) :: starts, columns, entries, lower, upper
    real(c_double) :: feasibility
  end type

  type, bind(c) :: raw_constraints
    integer(c_int64_t) :: inequalities, equalities
    type(c_ptr) :: context
    type(c_funptr) :: evaluate
  end type

  type, bind(c) :: raw_constraint_reader
    integer(c_int64_t) :: inequalities, equalities
    real(c_double) :: feasibility
    type(c_funptr) :: read
  end type

  abstract interface
    integer(c_int32_t) function raw_call(oracle, n, x, value, g) bind(c)
      import
      type(raw_oracle), intent(in) :: oracle
      integer(c_int64_t), value :: n
      real(c_double), intent(in) :: x(*)
      real(c_double), intent(out) :: value, g(*)
    end function

    integer(c_int64_t) function raw_calls_left(oracle) bind(c)
      import
      type(raw_oracle), intent(in) :: oracle
    end function

    type(c_ptr) function raw_look_up(oracle, name) bind(c)
      import
      type(raw_oracle), intent(in) :: oracle
      character(kind=c_char), intent(in) :: name(*)
    end function

    integer(c_int32_t) function raw_read(oracle, values, jacobian) bind(c)
      import
      type(raw_oracle), intent(in) :: oracle
      real(c_double), intent(out) :: values(*), jacobian(*)
    end function
  end interface
end module

module proxhost
  use, intrinsic :: iso_fortran_env, only: error_unit, int64
  use proxhost_abi
  implicit none
  private

  public :: c_ptr, int64, proxhost_solver, proxhost_family, proxhost_setting
  public :: proxhost_note, proxhost_fail, proxhost_seed_random
  public :: PROXHOST_OK, PROXHOST_CONVERGED, PROXHOST_BUDGET, PROXHOST_STOPPED, PROXHOST_FAILED
  public :: PROXHOST_INTEGER, PROXHOST_REAL, PROXHOST_FLAG, PROXHOST_TEXT
  public :: PROXHOST_NEEDS_CONVEX, PROXHOST_NEEDS_POSITIVE_PROX_PARAMETER, PROXHOST_NEEDS_CONSTRAINTS, PROXHOST_STATELESS

  integer, parameter, public :: dp = c_double

  ! A solver's options or a family's parameters, by their declared names, as in `options%real("step")`.
  ! `%long` reads a PROXHOST_INTEGER in 64 bits. Ask `%is_auto` first where the default is "auto".
  ! Reading an undeclared name, or the wrong kind, ends the run with a message.
  type, public :: proxhost_values
    type(raw_value), allocatable, private :: raw(:)
  contains
    procedure :: integer => integer_value, long => long_value, real => real_value
    procedure :: flag => flag_value, text => text_value, is_auto
  end type

  ! lower <= A x <= upper. A side has a bound for each row, or one for all. A is dense, or else row i has
  ! the `entries` from starts(i) to starts(i + 1) - 1, in those `columns`, all counted from 1.
  type, public :: proxhost_rows
    real(dp), allocatable :: A(:, :), lower(:), upper(:)
    integer, allocatable :: starts(:), columns(:)
    real(dp), allocatable :: entries(:)
  end type

  ! A solver's only view of the problem. A copy in a module variable serves a callback.
  type, public :: proxhost_oracle
    ! The budget is the number of calls allowed beyond the free one.
    integer :: dimension, budget
    real(dp), allocatable :: center(:)
    ! R, which is 0 for plain minimisation.
    real(dp) :: prox_parameter
    ! For all of the solver's randomness: see `proxhost_seed_random`.
    integer(int64) :: seed
    ! Whether F is known to be convex.
    logical :: convex
    ! The box, which only a solver that takes bounds meets. Without one, all bounds are infinite.
    logical :: bounded
    real(dp), allocatable :: lower(:), upper(:)
    ! The center's projection on the box. The first call there is free.
    real(dp), allocatable :: start(:)
    ! Only a solver that takes them meets constraints. The rows cost no call, and are sparse here.
    type(proxhost_rows) :: linear
    integer :: row_count = 0, inequality_count = 0, equality_count = 0
    ! The violation up to which a point is feasible.
    real(dp) :: feasibility = 1e-8_dp
    type(raw_oracle), pointer, private :: raw
    type(raw_constraint_reader), pointer, private :: reader => null()
  contains
    procedure :: evaluate, objective, calls_left, dense_rows, constraints
  end type

  ! One instance. `center` and `evaluate` must be set; leave alone whatever isn't known.
  ! The center sets the dimension. `convex`, `solution` (if it is unique) and `optimal_value` describe F,
  ! and `optimum_precision` is how far that value may be off.
  type, public :: proxhost_problem
    real(dp), allocatable :: center(:), solution(:), optimal_value
    real(dp) :: prox_parameter = 0, optimum_precision = 0
    logical :: convex = .false.
    procedure(evaluate_routine), pointer, nopass :: evaluate => null()
    ! The box that F is minimised over. A side has a bound for each coordinate, or one for all.
    real(dp), allocatable :: lower(:), upper(:)
    type(proxhost_rows) :: linear = proxhost_rows()
    ! c(x) <= 0 and h(x) = 0, each with its number. They follow each `evaluate`, at the same x.
    procedure(constraint_routine), pointer, nopass :: inequalities => null(), equalities => null()
    integer :: inequality_count = 0, equality_count = 0
  end type

  abstract interface
    ! Makes one run. The host scores the best point that was evaluated. Set `status` to PROXHOST_CONVERGED,
    ! PROXHOST_BUDGET, or PROXHOST_STOPPED after a call of `proxhost_note`.
    subroutine solve_routine(oracle, options, status)
      import
      type(proxhost_oracle), intent(in) :: oracle
      type(proxhost_values), intent(in) :: options
      integer, intent(out) :: status
    end subroutine

    ! Draws one instance. The same parameters and seed must give the same one.
    subroutine build_routine(parameters, seed, problem)
      import
      type(proxhost_values), intent(in) :: parameters
      integer(int64), intent(in) :: seed
      type(proxhost_problem), intent(inout) :: problem
    end subroutine

    ! Writes f(x), without the proximal term, and one subgradient. It must be a module procedure, with its
    ! data in module variables, since it is called after `build` has returned.
    subroutine evaluate_routine(x, value, g)
      import
      real(dp), intent(in) :: x(:)
      real(dp), intent(out) :: value, g(:)
    end subroutine

    ! jacobian(i, :) is a subgradient of constraint i. Both arrays arrive zeroed.
    subroutine constraint_routine(x, values, jacobian)
      import
      real(dp), intent(in) :: x(:)
      real(dp), intent(inout) :: values(:), jacobian(:, :)
    end subroutine

    ! Runs before any run, and refuses values that don't fit together by calling `proxhost_fail`.
    subroutine check_routine(values)
      import
      type(proxhost_values), intent(in) :: values
    end subroutine
  end interface

  type(raw_plugin), target, save :: table
  procedure(solve_routine), pointer :: own_solve => null()
  procedure(build_routine), pointer :: own_build => null()
  procedure(check_routine), pointer :: own_check => null()
  type(raw_bounds), target, save :: own_bounds
  type(raw_linear), target, save :: own_linear
  type(raw_constraints), target, save :: own_constraints

  type :: extension
    character(16) :: name
    ! What a problem with it has, in words.
    character(32) :: noun
    logical :: is_taken = .false.
    type(c_ptr) :: offer = c_null_ptr
    ! A host that never asks for a problem's offer would solve another problem.
    logical :: is_read = .false.
  end type

  integer, parameter :: OF_BOUNDS = 1, OF_LINEAR = 2, OF_CONSTRAINTS = 3
  type(extension), save :: extensions(3) = [extension(PROXHOST_BOUNDS, "bounds"), &
    extension(PROXHOST_LINEAR, "linear constraints"), extension(PROXHOST_CONSTRAINTS, "inequalities or equalities")]

  ! Of the host's call that is under way.
  type(raw_note), pointer :: current_note => null()
  logical :: has_failed = .false.

contains

  ! ---- Declaring the plugin: `proxhost_entry` returns one of the first two ----

  ! `options` is an array of `proxhost_setting`. `needs` is a sum of the PROXHOST_NEEDS_ flags, and may
  ! include PROXHOST_STATELESS. The host skips the solver on a problem that lacks what it needs, or that has
  ! bounds or constraints which it does not take.
  type(c_ptr) function proxhost_solver(name, version, description, solve, options, check, needs, max_dimension, &
    takes_bounds, takes_linear, takes_constraints)
    character(*), intent(in) :: name, version, description
    procedure(solve_routine) :: solve
    type(raw_setting), intent(in), optional :: options(:)
    procedure(check_routine), optional :: check
    integer, intent(in), optional :: needs, max_dimension
    logical, intent(in), optional :: takes_bounds, takes_linear, takes_constraints

    proxhost_solver = new_table(name, version, description, options, check)
    own_solve => solve
    table%solve = c_funloc(host_solves)
    if (present(needs)) table%needs = needs
    if (present(max_dimension)) table%max_dimension = max_dimension
    if (present(takes_bounds)) extensions(OF_BOUNDS)%is_taken = takes_bounds
    if (present(takes_linear)) extensions(OF_LINEAR)%is_taken = takes_linear
    if (present(takes_constraints)) extensions(OF_CONSTRAINTS)%is_taken = takes_constraints
    table%extension = c_funloc(host_asks_solver)
  end function

  type(c_ptr) function proxhost_family(name, version, description, build, parameters, check)
    character(*), intent(in) :: name, version, description
    procedure(build_routine) :: build
    type(raw_setting), intent(in), optional :: parameters(:)
    procedure(check_routine), optional :: check

    proxhost_family = new_table(name, version, description, parameters, check)
    own_build => build
    table%build = c_funloc(host_builds)
  end function

  ! `kind` is PROXHOST_INTEGER, PROXHOST_REAL, PROXHOST_FLAG or PROXHOST_TEXT. `default` is as a user would
  ! write it, or "auto". `allowed` is an interval "[1, 100)", choices "ones|zeros", or "" for any.
  ! With `in_case_name`, a parameter's value is part of the default name of a case, as in family-10-5.
  ! With `is_file`, a PROXHOST_TEXT is the path of a file to read, and runs are made again when it changes.
  type(raw_setting) function proxhost_setting(name, kind, default, allowed, description, in_case_name, is_file) &
    result(setting)
    character(*), intent(in) :: name, default, allowed, description
    integer, intent(in) :: kind
    logical, intent(in), optional :: in_case_name, is_file

    setting = raw_setting(to_c(name), kind, to_c(default), to_c(allowed), to_c(description), 0)
    if (present(in_case_name)) setting%flags = merge(PROXHOST_IN_CASE_NAME, 0, in_case_name)
    if (present(is_file)) setting%flags = setting%flags + merge(PROXHOST_IS_FILE, 0, is_file)
  end function

  type(c_ptr) function new_table(name, version, description, settings, check)
    character(*), intent(in) :: name, version, description
    type(raw_setting), intent(in), optional :: settings(:)
    procedure(check_routine), optional :: check
    type(raw_setting), pointer :: kept(:)

    table = raw_plugin(int(c_sizeof(table)), name=to_c(name), version=to_c(version), description=to_c(description))
    if (present(settings)) table%setting_count = size(settings)
    if (table%setting_count > 0) then
      allocate (kept(size(settings)), source=settings)
      table%settings = c_loc(kept(1))
    end if
    if (present(check)) then
      own_check => check
      table%check = c_funloc(host_checks)
    end if
    new_table = c_loc(table)
  end function

  ! ---- Notes and randomness ----

  ! Says why a solver returns PROXHOST_STOPPED.
  subroutine proxhost_note(reason)
    character(*), intent(in) :: reason
    integer :: length

    if (.not. associated(current_note)) return
    length = min(len_trim(reason), size(current_note%text) - 1)
    current_note%text(:length + 1) = transfer(reason(:length)//c_null_char, current_note%text)
  end subroutine

  ! Makes the routine that the host called fail when it returns. A check may name the setting at fault.
  subroutine proxhost_fail(reason, setting)
    character(*), intent(in) :: reason
    character(*), intent(in), optional :: setting

    has_failed = .true.
    call proxhost_note(reason)
    if (present(setting) .and. associated(current_note)) current_note%setting = to_c(setting)
  end subroutine

  ! Seeds `random_number`, whose state is longer than the seed: xorshift spreads the bits over it.
  subroutine proxhost_seed_random(seed)
    integer(int64), intent(in) :: seed
    integer, allocatable :: words(:)
    integer(int64) :: state
    integer :: count, i

    call random_seed(size=count)
    allocate (words(count))
    state = not(seed)
    do i = -7, count
      state = ieor(state, ishft(state, 13))
      state = ieor(state, ishft(state, -7))
      state = ieor(state, ishft(state, 17))
      words(max(i, 1)) = int(ibits(state, 0, 31))
    end do
    call random_seed(put=words)
  end subroutine

  ! ---- The oracle ----

  ! One call: f(x) and a subgradient of f. `status` is PROXHOST_OK, or PROXHOST_BUDGET for a refusal.
  ! Ignoring a refusal is harmless: it repeats the last value with a zero subgradient, and after 1000 of
  ! them the host ends the run with its score intact.
  subroutine evaluate(oracle, x, value, g, status)
    class(proxhost_oracle), intent(in) :: oracle
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: value
    real(dp), intent(out), optional :: g(:)
    integer, intent(out), optional :: status

    call ask(oracle%raw, oracle%raw%evaluate, x, value, g, status)
  end subroutine

  ! The same call with the proximal term added: F(x) and a subgradient of F.
  subroutine objective(oracle, x, value, g, status)
    class(proxhost_oracle), intent(in) :: oracle
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: value
    real(dp), intent(out), optional :: g(:)
    integer, intent(out), optional :: status

    call ask(oracle%raw, oracle%raw%objective, x, value, g, status)
  end subroutine

  subroutine ask(oracle, address, x, value, g, status)
    type(raw_oracle), intent(in) :: oracle
    type(c_funptr), value :: address
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: value
    real(dp), intent(out), optional :: g(:)
    integer, intent(out), optional :: status
    procedure(raw_call), pointer :: host
    real(dp) :: subgradient(size(x))
    integer :: answer

    call c_f_procpointer(address, host)
    answer = host(oracle, size(x, kind=c_int64_t), x, value, subgradient)
    if (present(status)) status = answer
    if (.not. present(g)) return
    if (size(g) /= size(x)) call misuse("the oracle needs x and g of one size")
    g = subgradient
  end subroutine

  integer function calls_left(oracle)
    class(proxhost_oracle), intent(in) :: oracle
    procedure(raw_calls_left), pointer :: host

    call c_f_procpointer(oracle%raw%calls_left, host)
    calls_left = int(host(oracle%raw))
  end function

  ! ---- Values ----

  integer(int64) function long_value(values, name)
    class(proxhost_values), intent(in) :: values
    character(*), intent(in) :: name
    long_value = values%raw(position(values, name, [PROXHOST_INTEGER]))%integer
  end function

  integer function integer_value(values, name)
    class(proxhost_values), intent(in) :: values
    character(*), intent(in) :: name
    integer(int64) :: long

    long = values%long(name)
    if (long > huge(0) .or. long < -huge(0)) call misuse("`"//name//"` is too large for a default integer")
    integer_value = int(long)
  end function

  real(dp) function real_value(values, name)
    class(proxhost_values), intent(in) :: values
    character(*), intent(in) :: name
    real_value = values%raw(position(values, name, [PROXHOST_REAL, PROXHOST_INTEGER]))%real
  end function

  logical function flag_value(values, name)
    class(proxhost_values), intent(in) :: values
    character(*), intent(in) :: name
    flag_value = values%raw(position(values, name, [PROXHOST_FLAG]))%integer /= 0
  end function

  function text_value(values, name) result(text)
    class(proxhost_values), intent(in) :: values
    character(*), intent(in) :: name
    character(:), allocatable :: text
    text = from_c(values%raw(position(values, name, [PROXHOST_TEXT]))%text)
  end function

  logical function is_auto(values, name)
    class(proxhost_values), intent(in) :: values
    character(*), intent(in) :: name
    is_auto = values%raw(position(values, name))%kind == PROXHOST_AUTO
  end function

  integer function position(values, name, kinds)
    class(proxhost_values), intent(in) :: values
    character(*), intent(in) :: name
    integer, intent(in), optional :: kinds(:)

    do position = 1, size(values%raw)
      if (from_c(values%raw(position)%name) == name) exit
    end do
    if (position > size(values%raw)) call misuse("no setting `"//name//"` is declared")
    if (.not. present(kinds)) return
    if (all(kinds /= values%raw(position)%kind)) call misuse("`"//name//"` is auto, or of another kind")
  end function

  ! ---- What the host calls ----

  integer(c_int32_t) function host_checks(values, note) bind(c, name="")
    type(raw_value), intent(in) :: values(*)
    type(raw_note), intent(inout), target :: note

    call begin(note)
    call own_check(proxhost_values(values(:table%setting_count)))
    host_checks = merge(PROXHOST_FAILED, PROXHOST_OK, has_failed)
  end function

  integer(c_int32_t) function host_solves(raw, options, note) bind(c, name="")
    type(raw_oracle), intent(in), target :: raw
    type(raw_value), intent(in) :: options(*)
    type(raw_note), intent(inout), target :: note
    ! Volatile, so that a solver which sets no status can't claim convergence by chance.
    integer, volatile :: status

    call begin(note)
    status = PROXHOST_STOPPED
    call own_solve(new_oracle(raw), proxhost_values(options(:table%setting_count)), status)
    host_solves = merge(PROXHOST_FAILED, status, has_failed)
  end function

  type(proxhost_oracle) function new_oracle(raw) result(oracle)
    type(raw_oracle), intent(in), target :: raw

    oracle%raw => raw
    oracle%dimension = int(raw%dimension)
    oracle%budget = int(raw%budget)
    oracle%prox_parameter = raw%prox_parameter
    oracle%seed = raw%seed
    oracle%convex = raw%convex /= 0
    call copy_vector(raw%center, oracle%dimension, oracle%center)
    call read_bounds(oracle)
    call read_linear(oracle)
    call read_constraints(oracle)
  end function

  type(c_ptr) function host_asks_solver(name) bind(c, name="")
    type(c_ptr), value :: name
    character(:), allocatable :: asked

    asked = from_c(name)
    host_asks_solver = c_null_ptr
    if (any(extensions%is_taken .and. extensions%name == asked)) host_asks_solver = c_loc(table)
  end function

  integer(c_int32_t) function host_builds(parameters, seed, raw, note) bind(c, name="")
    type(raw_value), intent(in) :: parameters(*)
    integer(c_int64_t), value :: seed
    type(raw_problem), intent(inout) :: raw
    type(raw_note), intent(inout), target :: note
    type(proxhost_problem), pointer :: problem

    call begin(note)
    allocate (problem)
    call own_build(proxhost_values(parameters(:table%setting_count)), seed, problem)
    if (.not. has_failed) call publish(problem, raw)
    host_builds = merge(PROXHOST_FAILED, PROXHOST_OK, has_failed)
  end function

  subroutine publish(problem, raw)
    type(proxhost_problem), intent(in), pointer :: problem
    type(raw_problem), intent(inout) :: raw

    if (allocated(problem%center)) raw%dimension = size(problem%center)
    if (raw%dimension > 0) raw%center = c_loc(problem%center)
    if (allocated(problem%solution) .and. raw%dimension > 0) then
      if (size(problem%solution) /= raw%dimension) call proxhost_fail("its solution and center differ in size")
      if (.not. has_failed) raw%solution = c_loc(problem%solution)
    end if
    if (allocated(problem%optimal_value)) raw%optimal_value = problem%optimal_value
    if (associated(problem%evaluate)) raw%evaluate = c_funloc(host_evaluates)
    raw%prox_parameter = problem%prox_parameter
    raw%optimum_precision = problem%optimum_precision
    raw%convex = merge(1, 0, problem%convex)
    raw%context = c_loc(problem)
    raw%extension = c_funloc(host_asks_problem)
    extensions%offer = c_null_ptr
    extensions%is_read = .false.
    call publish_bounds(problem)
    call publish_linear(problem%linear, int(raw%dimension))
    call publish_constraints(problem)
  end subroutine

  type(c_ptr) function host_asks_problem(context, name) bind(c, name="")
    type(c_ptr), value :: context, name
    integer :: i

    host_asks_problem = c_null_ptr
    do i = 1, size(extensions)
      if (from_c(name) /= extensions(i)%name .or. .not. c_associated(context)) cycle
      extensions(i)%is_read = .true.
      host_asks_problem = extensions(i)%offer
    end do
  end function

  integer(c_int32_t) function host_evaluates(context, n, x, value, g, note) bind(c, name="")
    type(c_ptr), value :: context
    integer(c_int64_t), value :: n
    real(c_double), intent(in) :: x(n)
    real(c_double), intent(inout) :: value, g(n)
    type(raw_note), intent(inout), target :: note
    type(proxhost_problem), pointer :: problem
    integer :: i

    call begin(note)
    call c_f_pointer(context, problem)
    do i = 1, size(extensions)
      if (extensions(i)%is_read .or. .not. c_associated(extensions(i)%offer)) cycle
      call proxhost_fail("it has "//trim(extensions(i)%noun)//", which this proxhost would ignore. Upgrade proxhost")
    end do
    if (.not. has_failed) call problem%evaluate(x, value, g)
    host_evaluates = merge(PROXHOST_FAILED, PROXHOST_OK, has_failed)
  end function

  ! ---- The extension for bounds ----

  subroutine publish_bounds(problem)
    type(proxhost_problem), intent(in), pointer :: problem

    own_bounds = raw_bounds()
    if (allocated(problem%lower)) call publish_vector(problem%lower, own_bounds%lower_count, own_bounds%lower)
    if (allocated(problem%upper)) call publish_vector(problem%upper, own_bounds%upper_count, own_bounds%upper)
    if (own_bounds%lower_count + own_bounds%upper_count > 0) extensions(OF_BOUNDS)%offer = c_loc(own_bounds)
  end subroutine

  subroutine read_bounds(oracle)
    type(proxhost_oracle), intent(inout) :: oracle
    ! From its bits, since `ieee_arithmetic` would save and restore the processor's flags at each call.
    real(dp), parameter :: infinity = transfer(ishft(2047_int64, 52), 0.0_dp)
    type(raw_box), pointer :: box

    oracle%bounded = c_associated(offer_of(oracle, PROXHOST_BOUNDS))
    if (oracle%bounded) then
      call c_f_pointer(offer_of(oracle, PROXHOST_BOUNDS), box)
      call copy_vector(box%lower, oracle%dimension, oracle%lower)
      call copy_vector(box%upper, oracle%dimension, oracle%upper)
      call copy_vector(box%start, oracle%dimension, oracle%start)
    else
      allocate (oracle%lower(oracle%dimension), source=-infinity)
      allocate (oracle%upper(oracle%dimension), source=infinity)
      call copy_vector(oracle%raw%center, oracle%dimension, oracle%start)
    end if
  end subroutine

  ! ---- The extension for linear rows ----

  subroutine publish_linear(rows, n)
    type(proxhost_rows), intent(inout), target :: rows
    integer, intent(in) :: n
    integer(c_int64_t) :: length
    logical :: is_sparse, fits
    character(80) :: cause

    is_sparse = allocated(rows%starts) .or. allocated(rows%columns) .or. allocated(rows%entries)
    own_linear = raw_linear(sides=raw_bounds())
    if (allocated(rows%A) .and. is_sparse) then
      call proxhost_fail("`linear`: it has both a dense A and a sparse one")
    else if (allocated(rows%A)) then
      write (cause, "(a, i0, a, i0)") "`linear`: A has a row of length ", size(rows%A, 2), " in dimension ", n
      if (size(rows%A, 2) /= n) call proxhost_fail(cause)
      own_linear%count = size(rows%A, 1)
      allocate (rows%entries(size(rows%A)), source=reshape(transpose(rows%A), [size(rows%A)]))
    else if (is_sparse) then
      fits = allocated(rows%starts) .and. allocated(rows%columns) .and. allocated(rows%entries)
      if (fits) fits = size(rows%starts) > 0 .and. size(rows%columns) == size(rows%entries)
      if (fits) fits = rows%starts(lbound(rows%starts, 1)) == 1 .and. minval(rows%starts) == 1 &
        .and. rows%starts(ubound(rows%starts, 1)) == size(rows%entries) + 1
      if (.not. fits) then
        call proxhost_fail("`linear`: the rows' starts must rise from 1 to one past the entries, and each entry needs a column")
      else if (any(rows%columns < 1 .or. rows%columns > n)) then
        write (cause, "(a, i0)") "`linear`: each column must be from 1 to ", n
        call proxhost_fail(cause)
      else
        own_linear = raw_linear(size(rows%starts) - 1, from_zero(rows%starts), from_zero(rows%columns), sides=raw_bounds())
      end if
    else
      if (allocated(rows%lower) .or. allocated(rows%upper)) call proxhost_fail("`linear`: it has bounds, but no A")
      return
    end if
    if (has_failed) return
    call publish_vector(rows%entries, length, own_linear%entries)
    if (allocated(rows%lower)) call publish_vector(rows%lower, own_linear%sides%lower_count, own_linear%sides%lower)
    if (allocated(rows%upper)) call publish_vector(rows%upper, own_linear%sides%upper_count, own_linear%sides%upper)
    extensions(OF_LINEAR)%offer = c_loc(own_linear)
  end subroutine

  ! A copy that lasts as long as the process.
  type(c_ptr) function from_zero(places)
    integer, intent(in) :: places(:)
    integer(c_int64_t), pointer :: copy(:)

    allocate (copy(size(places) + 1))
    copy(:size(places)) = places - 1
    from_zero = c_loc(copy(1))
  end function

  subroutine read_linear(oracle)
    type(proxhost_oracle), intent(inout) :: oracle
    type(raw_rows), pointer :: rows
    integer(c_int64_t), pointer :: starts(:), columns(:)

    associate (linear => oracle%linear)
      if (.not. c_associated(offer_of(oracle, PROXHOST_LINEAR))) then
        allocate (linear%starts(1), source=1)
        allocate (linear%columns(0), linear%entries(0), linear%lower(0), linear%upper(0))
        return
      end if
      call c_f_pointer(offer_of(oracle, PROXHOST_LINEAR), rows)
      oracle%row_count = int(rows%count)
      oracle%feasibility = rows%feasibility
      call c_f_pointer(rows%starts, starts, [rows%count + 1])
      call c_f_pointer(rows%columns, columns, [starts(size(starts))])
      allocate (linear%starts(size(starts)), source=int(starts) + 1)
      allocate (linear%columns(size(columns)), source=int(columns) + 1)
      call copy_vector(rows%entries, size(columns), linear%entries)
      call copy_vector(rows%lower, oracle%row_count, linear%lower)
      call copy_vector(rows%upper, oracle%row_count, linear%upper)
    end associate
  end subroutine

  ! The matrix of the linear rows.
  function dense_rows(oracle) result(A)
    class(proxhost_oracle), intent(in) :: oracle
    real(dp), allocatable :: A(:, :)
    integer :: i, k

    allocate (A(oracle%row_count, oracle%dimension), source=0.0_dp)
    do i = 1, oracle%row_count
      do k = oracle%linear%starts(i), oracle%linear%starts(i + 1) - 1
        A(i, oracle%linear%columns(k)) = A(i, oracle%linear%columns(k)) + oracle%linear%entries(k)
      end do
    end do
  end function

  ! ---- The extension for inequalities and equalities ----

  subroutine publish_constraints(problem)
    type(proxhost_problem), intent(in), pointer :: problem

    if (associated(problem%inequalities) .neqv. problem%inequality_count /= 0) then
      call proxhost_fail("it must set both `inequalities` and `inequality_count`, or neither")
    else if (associated(problem%equalities) .neqv. problem%equality_count /= 0) then
      call proxhost_fail("it must set both `equalities` and `equality_count`, or neither")
    else if (associated(problem%inequalities) .or. associated(problem%equalities)) then
      own_constraints%inequalities = problem%inequality_count
      own_constraints%equalities = problem%equality_count
      own_constraints%context = c_loc(problem)
      own_constraints%evaluate = c_funloc(host_constrains)
      extensions(OF_CONSTRAINTS)%offer = c_loc(own_constraints)
    end if
  end subroutine

  integer(c_int32_t) function host_constrains(context, n, x, values, rows, note) bind(c, name="")
    type(c_ptr), value :: context
    integer(c_int64_t), value :: n
    real(c_double), intent(in) :: x(n)
    real(c_double), intent(inout) :: values(*), rows(n, *)
    type(raw_note), intent(inout), target :: note
    type(proxhost_problem), pointer :: problem
    real(dp), allocatable :: jacobian(:, :)
    integer :: split, count

    call begin(note)
    call c_f_pointer(context, problem)
    split = problem%inequality_count
    count = split + problem%equality_count
    allocate (jacobian(count, n), source=0.0_dp)
    if (split > 0) call problem%inequalities(x, values(:split), jacobian(:split, :))
    if (count > split) call problem%equalities(x, values(split + 1:count), jacobian(split + 1:, :))
    rows(:, :count) = transpose(jacobian)
    host_constrains = merge(PROXHOST_FAILED, PROXHOST_OK, has_failed)
  end function

  subroutine read_constraints(oracle)
    type(proxhost_oracle), intent(inout) :: oracle

    if (.not. c_associated(offer_of(oracle, PROXHOST_CONSTRAINTS))) return
    call c_f_pointer(offer_of(oracle, PROXHOST_CONSTRAINTS), oracle%reader)
    oracle%inequality_count = int(oracle%reader%inequalities)
    oracle%equality_count = int(oracle%reader%equalities)
    oracle%feasibility = oracle%reader%feasibility
  end subroutine

  ! The inequalities and then the equalities at this thread's latest answered call, with a subgradient of
  ! each in jacobian(i, :). It costs no call.
  subroutine constraints(oracle, values, jacobian)
    class(proxhost_oracle), intent(in) :: oracle
    real(dp), intent(out) :: values(:)
    real(dp), intent(out), optional :: jacobian(:, :)
    procedure(raw_read), pointer :: host
    real(dp), allocatable :: rows(:, :)

    if (size(values) /= oracle%inequality_count + oracle%equality_count) call misuse("`values` needs an entry for each constraint")
    if (size(values) == 0) return
    allocate (rows(oracle%dimension, size(values)))
    call c_f_procpointer(oracle%reader%read, host)
    if (host(oracle%raw, values, rows) /= PROXHOST_OK) call misuse("it read the constraints before any call")
    if (.not. present(jacobian)) return
    if (any(shape(jacobian) /= [size(values), oracle%dimension])) call misuse("`jacobian` needs a row like x for each constraint")
    jacobian = transpose(rows)
  end subroutine

  ! ---- What those share ----

  type(c_ptr) function offer_of(oracle, name)
    type(proxhost_oracle), intent(in) :: oracle
    character(*), intent(in) :: name
    procedure(raw_look_up), pointer :: look_up

    call c_f_procpointer(oracle%raw%extension, look_up)
    offer_of = look_up(oracle%raw, name//c_null_char)
  end function

  subroutine publish_vector(vector, count, address)
    real(dp), intent(in), target :: vector(:)
    integer(c_int64_t), intent(out) :: count
    type(c_ptr), intent(inout) :: address

    count = size(vector)
    if (count > 0) address = c_loc(vector(1))
  end subroutine

  subroutine copy_vector(address, count, copy)
    type(c_ptr), intent(in) :: address
    integer, intent(in) :: count
    real(dp), allocatable, intent(out) :: copy(:)
    real(dp), pointer :: vector(:)

    call c_f_pointer(address, vector, [count])
    allocate (copy(count), source=vector)
  end subroutine

  subroutine begin(note)
    type(raw_note), intent(inout), target :: note
    current_note => note
    has_failed = .false.
  end subroutine

  ! A mistake in the plugin's code, which has no value to go on with.
  subroutine misuse(mistake)
    character(*), intent(in) :: mistake
    write (error_unit, "(a)") "proxhost: "//mistake
    stop 1
  end subroutine

  ! A copy that lasts as long as the process.
  type(c_ptr) function to_c(text)
    character(*), intent(in) :: text
    character(kind=c_char), pointer :: copy(:)

    allocate (copy(len_trim(text) + 1))
    copy = transfer(trim(text)//c_null_char, copy)
    to_c = c_loc(copy(1))
  end function

  function from_c(address) result(text)
    type(c_ptr), intent(in) :: address
    character(:), allocatable :: text
    character(kind=c_char), pointer :: letters(:)
    integer :: length

    call c_f_pointer(address, letters, [huge(0)])
    length = 0
    do while (letters(length + 1) /= c_null_char)
      length = length + 1
    end do
    text = transfer(letters(:length), repeat(" ", length))
  end function

end module

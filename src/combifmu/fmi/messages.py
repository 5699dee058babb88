"""What both kinds of FMU say when they refuse a call. Each `{}` is filled in at run time."""

from ..models.declaration import LONGEST_STEP

OUT_OF_RANGE = "{} = {} is refused: {}"
NOT_SETTABLE = "{} is a result and cannot be set"
FIXED = "{} is a parameter and can only be set before initialisation ends"
UNKNOWN_REFERENCE = "there is no {} variable with the value reference {}"
BAD_STEP = f"the step size {{}} is refused: the allowed range is 0 to {LONGEST_STEP:g} s"
DAMAGED_STATE = "the state is damaged or belongs to another FMU"
WRONG_MOMENT = "{} is not allowed now; see the state machine of FMI 2.0"

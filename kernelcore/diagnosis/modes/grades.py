"""The grades of evidence for a mode."""

from typing import Literal

Grade = Literal["supported", "likely", "could be chance"]
GRADES: tuple[Grade, ...] = ("supported", "likely", "could be chance")  # from the strongest
SUPPORTED, LIKELY, CHANCE = GRADES
LEVEL = 0.05  # of every test of modes

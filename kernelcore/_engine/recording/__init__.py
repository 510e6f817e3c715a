"""How the values were recorded: rounding, changes of unit, heaping, point masses and caps.

Module        Decides                                                    Used by
ties          everything below but the last two, as one `Ties`; and      `PreparedSample`, and through it the
              which values are piles                                     selectors, histograms and diagnosis
rounding      the rounding step                                          ties, counting, fitting
point_masses  which values are point masses, and which of those caps     ties
lattice       the noise in rounded counts, and the period of heaping     ties, for_modes
conversion    whether values were rounded, converted and rounded again   ties
combs         the pattern of counts that such a conversion leaves        conversion
notes         which of these findings to tell the user                   `PreparedSample.notes`
repeats       which ties count as one observation                        fitting, the tests of modes
for_modes     how to regroup heaped values                               the tests of modes

A *pile* is a value that is much commoner than its neighbours. Three tests look for piles, each for its own
purpose: `ties._find_piles` to name heaping, `repeats.cluster_masses_and_steps` to cross-validate, and
`for_modes._cluster_masses` to count the evidence for a mode.

A threshold with no derivation beside it is a judgement. docs/validation/samples.md counts the findings on the
real columns that were in view when they were set. A least count ends in .5, since weights make it fractional.
"""

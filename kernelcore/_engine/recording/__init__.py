"""How the values were recorded, and so what each observation stands for.

Module        Decides                                                      Used by
intervals     what each observation stands for, as one `Recorded`          the fit, the modes, the bars
spreading     how the mass of intervals is shared among cells              intervals, censored samples
censoring     the weights and the tails of censored values                 censored samples
ties          everything below but the notes, as one `Ties`                intervals, selectors, diagnosis
rounding      the rounding step                                            ties, counting
point_masses  which values are point masses, and which are caps or codes   ties
piles         which values are far commoner than those beside them         ties, layers, intervals
heaping       the ladder of steps to which people rounded                  ties
layers        how much was rounded to each of those steps, on a `lattice`  heaping, intervals
ratios        whether the values are ratios of counts                      ties, intervals
holes         what is missing around a point mass                          ties, intervals
conversion    whether values were rounded, converted and rounded again     ties
combs         the pattern of counts that such a conversion leaves          conversion
notes         which of these findings to tell the user                     `PreparedSample.notes`

A threshold with no derivation beside it is a judgement. docs/validation/samples.md counts the findings on the
real columns that were in view when they were set. A least count ends in .5, since weights make it fractional.
"""

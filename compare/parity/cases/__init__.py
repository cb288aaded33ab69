"""One module of parity cases for each mirrored R package.

``cases()`` lists calls on the seeded and bundled inputs of `compare.parity.inputs`; R's answers
to them are recorded. An optional ``real_cases()`` lists calls on the papers' data, which only
ever run against live R.
"""

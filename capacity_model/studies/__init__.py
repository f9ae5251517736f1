"""Questions that take many plans.

Each has the same roles under the same names, as far as it needs them: `options`, `solving`,
`findings`, `words`, `tables`, `charts` and `report`.
"""

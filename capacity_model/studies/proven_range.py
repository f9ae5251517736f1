"""What the bounds prove about a difference between two plans."""


class ProvenRange:
    """The difference between the two best possible plans lies from `low` to `high`."""

    low: float
    high: float

    @property
    def exact(self) -> bool:
        """Both plans are the best possible, to within the smallest amount that is shown."""
        return self.high - self.low < 1

    @property
    def within_gap(self) -> bool:
        """The two ranges, from bound to objective, overlap: solver slack may be all there is."""
        return self.low <= 0 <= self.high and not self.exact

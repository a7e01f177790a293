"""From the trips and the driving of a run to its measurements and its exports."""

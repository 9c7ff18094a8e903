"""From tallies to results. It needs numpy, which a respondent never loads."""

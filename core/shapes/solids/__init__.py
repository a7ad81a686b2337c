"""The shapes that have sizes: their kinds and proportions, and how they are finished."""

"""The geometry that every feature needs: vectors, cubics, chains of cubics, and what coincides."""

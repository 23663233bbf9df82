//! LCD panel descriptions: timing, link, power sequence and a catalog.

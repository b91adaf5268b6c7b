"""Finding every solution, by a case split over signs."""

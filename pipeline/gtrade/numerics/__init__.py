"""Fixed points, moment estimation and regression. No economics."""

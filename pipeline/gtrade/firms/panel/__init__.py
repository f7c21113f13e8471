"""Panels of firms' sales by destination."""

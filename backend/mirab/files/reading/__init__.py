"""The one reader of users' tables: bytes → grids of cells → columns with their times → monthly series."""

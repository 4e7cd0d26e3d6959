"""Pages of values, saved as CSV, TSV or a workbook; and a `Problem` as such pages."""

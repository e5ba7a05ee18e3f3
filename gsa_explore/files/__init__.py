"""Tables in, tables out, and SALib's formats."""

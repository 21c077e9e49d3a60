"""How restrictions get into a line: `options` name `columns`, and `merging` sets them over what its files hold."""

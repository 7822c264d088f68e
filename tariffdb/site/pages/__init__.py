"""One module a page. Each function takes a Visit and gives a Page or a Response."""

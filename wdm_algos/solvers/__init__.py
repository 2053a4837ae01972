"""Linear and integer programs, solved by HiGHS, and the order of steps that wait for each other."""

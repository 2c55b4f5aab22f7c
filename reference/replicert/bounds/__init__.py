"""Lower bounds on the size of every tester, and the programmes behind them."""

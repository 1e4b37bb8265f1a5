"""From histories to a plan: pooling, forecasts, policies and the budget."""

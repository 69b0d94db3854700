"""The densest set within limits on its size. It is NP-hard, so an answer comes with a bound."""

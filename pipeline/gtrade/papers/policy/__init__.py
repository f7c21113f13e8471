"""Trade policy in the foreign-shocks model: the best tariffs, who wins, and Caliendo and Parro (2015)."""

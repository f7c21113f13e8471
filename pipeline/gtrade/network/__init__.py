"""Trade and Domestic Production Networks (Tintelnot, Kikkawa, Mogstad and Dhyne)."""

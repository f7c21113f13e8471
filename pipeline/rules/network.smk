"""Trade and Domestic Production Networks (Tintelnot, Kikkawa, Mogstad and Dhyne)."""


exhibit_rules("network")

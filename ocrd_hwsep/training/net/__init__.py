"""Training the page net: targets -> crops -> network -> descent. Only the last two, and `levels`, import torch."""

"""Training the page map: targets -> crops -> network -> fit. Only the last two import torch."""

"""Pages are the unit of parallel work, so the libraries keep to one thread."""

import cv2
from threadpoolctl import threadpool_limits


def one_thread() -> None:
    cv2.setNumThreads(1)
    threadpool_limits(1)

name: svm
family: svm
C: 1.0
kernel: rbf  # rbf or linear
gamma: scale  # the RBF kernel's width: a number, or scale for 1 / (columns x variance)
exact_limit: 10000  # training windows; past this the kernel is approximated
landmarks: 400  # the windows that the approximation is built on

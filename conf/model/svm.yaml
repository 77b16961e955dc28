# The paper's support vector machine, on the chosen features.
name: svm
family: svm
C: 1.0  # the penalty for a window on the wrong side of the margin
kernel: rbf  # rbf or linear
gamma: scale  # the RBF kernel's width: a number, or scale for 1 / (columns x variance)
exact_limit: 10000  # with more training windows than this, the kernel is approximated
landmarks: 400  # the number of windows that this Nystroem approximation uses

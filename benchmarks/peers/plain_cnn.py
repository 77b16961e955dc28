"""Late fusion as a plain torch module, trained by a plain loop over a DataLoader."""

import numpy as np
import torch
from torch import nn
from torch.utils.data import DataLoader, TensorDataset


class LateFusion(nn.Module):
    def __init__(self, n_samples, n_features, n_classes, sizes):
        super().__init__()
        pooled = (n_samples - sizes["kernel_size"] + 1) // sizes["pool_size"]
        self.n_samples = n_samples
        self.trunk = nn.Sequential(
            nn.Conv1d(1, sizes["filters"], sizes["kernel_size"]),
            nn.ReLU(),
            nn.Dropout(sizes["dropout"]),
            nn.MaxPool1d(sizes["pool_size"]),
            nn.Flatten(),
            nn.Linear(pooled * sizes["filters"], sizes["dense"]),
            nn.ReLU(),
        )
        self.head = nn.Sequential(
            nn.Linear(sizes["dense"] + n_features, sizes["dense"]),
            nn.ReLU(),
            nn.Linear(sizes["dense"], n_classes),
        )

    def forward(self, rows):
        hidden = self.trunk(rows[:, None, : self.n_samples])
        return self.head(torch.cat([hidden, rows[:, self.n_samples :]], dim=1))


def fit_predict(train, label, test, n_samples, settings):
    """Train for settings["epochs"] on rows of samples and then features, and classify `test`."""
    torch.manual_seed(0)
    mean, scale = train.mean(axis=0), np.where(train.std(axis=0) > 1e-9, train.std(axis=0), 1)
    mean[:n_samples], scale[:n_samples] = train[:, :n_samples].mean(), train[:, :n_samples].std()
    train, test = (torch.tensor((rows - mean) / scale).float() for rows in (train, test))
    label = torch.tensor(label)
    network = LateFusion(n_samples, train.shape[1] - n_samples, int(label.max()) + 1, settings)
    optimizer = torch.optim.Adam(network.parameters(), settings["learning_rate"])
    loss = nn.CrossEntropyLoss(1 / torch.bincount(label).float())
    loader = DataLoader(TensorDataset(train, label), settings["batch_size"], shuffle=True)
    for _ in range(settings["epochs"]):
        for rows, target in loader:
            optimizer.zero_grad()
            loss(network(rows), target).backward()
            optimizer.step()
    with torch.no_grad():
        return network.eval()(test).argmax(dim=1).numpy()

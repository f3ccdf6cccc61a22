apiVersion: v1
kind: Namespace
metadata:
  name: musim
  labels:
    pod-security.kubernetes.io/enforce: restricted
---
apiVersion: v1
kind: ServiceAccount
metadata:
  name: musim
# Workload identity mounts a token of its own, and MuSim never calls the Kubernetes API.
automountServiceAccountToken: false

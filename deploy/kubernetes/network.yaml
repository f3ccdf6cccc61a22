# Nothing comes in, and only DNS and HTTPS (storage and sign-in) go out. A node can always probe its own pods.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: musim-default
spec:
  podSelector: {}
  policyTypes: [Ingress, Egress]
  egress:
    - to:
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: kube-system}
      ports: [{port: 53, protocol: UDP}, {port: 53, protocol: TCP}]
    - ports: [{port: 443}]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: musim-silo
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: musim-silo}
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: musim-silo}
      ports: [{port: 11111}]
    - from:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: musim-client}
      ports: [{port: 30000}]
  egress:
    - to:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: musim-silo}
      ports: [{port: 11111}]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: musim-client
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: musim-client}
  policyTypes: [Egress]
  egress:
    - to:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: musim-silo}
      ports: [{port: 30000}]

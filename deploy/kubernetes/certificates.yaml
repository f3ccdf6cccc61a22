# Needs cert-manager. Any certificate from this authority is let in, so it must sign nothing else.
apiVersion: cert-manager.io/v1
kind: Issuer
metadata:
  name: musim-self-signed
spec:
  selfSigned: {}
---
apiVersion: cert-manager.io/v1
kind: Certificate
metadata:
  name: musim-authority
spec:
  isCA: true
  commonName: musim-authority
  secretName: musim-authority
  duration: 87600h
  # A new key would split running silos from new ones.
  privateKey: {algorithm: ECDSA, size: 256, rotationPolicy: Never}
  issuerRef: {kind: Issuer, name: musim-self-signed}
---
apiVersion: cert-manager.io/v1
kind: Issuer
metadata:
  name: musim-authority
spec:
  ca: {secretName: musim-authority}
---
apiVersion: cert-manager.io/v1
kind: Certificate
metadata:
  name: musim-silo
spec:
  commonName: musim-silo
  secretName: musim-silo-tls
  usages: [digital signature, server auth, client auth]
  duration: 8760h
  renewBefore: 4380h
  privateKey: {algorithm: ECDSA, size: 256, encoding: PKCS8}
  issuerRef: {kind: Issuer, name: musim-authority}
---
apiVersion: cert-manager.io/v1
kind: Certificate
metadata:
  name: musim-client
spec:
  commonName: musim-client
  secretName: musim-client-tls
  usages: [digital signature, client auth]
  duration: 8760h
  renewBefore: 4380h
  privateKey: {algorithm: ECDSA, size: 256, encoding: PKCS8}
  issuerRef: {kind: Issuer, name: musim-authority}

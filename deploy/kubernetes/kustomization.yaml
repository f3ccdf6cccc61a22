# Replace the three values marked EDIT with the outputs of ../azure/main.bicep.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: musim
resources:
  - namespace.yaml
  - certificates.yaml
  - silo.yaml
  - client.yaml
  - network.yaml
images:
  - name: musim
    newName: registry.example/musim # EDIT: image
    newTag: 0.1.0
configMapGenerator:
  - name: musim
    literals:
      - MUSIM_STORAGE=https://ACCOUNT.blob.core.windows.net # EDIT: storageUrl
      - MUSIM_CLUSTER=musim
      - MUSIM_TLS_CERT=/etc/musim/tls/tls.crt
      - MUSIM_TLS_KEY=/etc/musim/tls/tls.key
      - MUSIM_TLS_CA=/etc/musim/tls/ca.crt
      - AZURE_TOKEN_CREDENTIALS=WorkloadIdentityCredential
patches:
  - patch: |-
      apiVersion: v1
      kind: ServiceAccount
      metadata:
        name: musim
        annotations:
          azure.workload.identity/client-id: CLIENT-ID # EDIT: clientId

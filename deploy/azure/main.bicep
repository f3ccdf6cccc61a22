metadata description = 'A storage account, an image registry and an AKS cluster for MuSim, joined by managed identities.'

@description('Names the cluster and starts the other names. Lower-case letters and digits.')
@minLength(3)
@maxLength(11)
param name string = 'musim'

param location string = resourceGroup().location

@description('The manifests size a silo for a node of 4 cores and 16 GiB.')
param nodeSize string = 'Standard_D4s_v5'

@minValue(1)
param minNodes int = 3

@description('The autoscaler adds nodes up to this count when silos do not fit.')
@minValue(1)
@maxValue(1000)
param maxNodes int = 10

@description('The Kubernetes namespace of the manifests.')
param namespace string = 'musim'

@description('The service account of the manifests.')
param serviceAccount string = 'musim'

var globalName = '${name}${uniqueString(resourceGroup().id)}'
var storageRoles = [
  'ba92f5b4-2d11-453d-a403-e96b0029c9fe' // Storage Blob Data Contributor
  '0a9a7e1f-b9d0-4cc4-a60d-0319b160aaa3' // Storage Table Data Contributor
]
var pullRole = '7f951dda-4ed3-4680-a7ca-43fe172d538d' // AcrPull

resource storage 'Microsoft.Storage/storageAccounts@2025-01-01' = {
  name: globalName
  location: location
  kind: 'StorageV2'
  sku: { name: 'Standard_LRS' }
  properties: {
    allowSharedKeyAccess: false
    allowBlobPublicAccess: false
    defaultToOAuthAuthentication: true
    minimumTlsVersion: 'TLS1_2'
    supportsHttpsTrafficOnly: true
  }
}

resource registry 'Microsoft.ContainerRegistry/registries@2025-04-01' = {
  name: globalName
  location: location
  sku: { name: 'Basic' }
  properties: { adminUserEnabled: false }
}

resource cluster 'Microsoft.ContainerService/managedClusters@2025-05-01' = {
  name: name
  location: location
  identity: { type: 'SystemAssigned' }
  properties: {
    dnsPrefix: globalName
    enableRBAC: true
    oidcIssuerProfile: { enabled: true }
    securityProfile: { workloadIdentity: { enabled: true } }
    autoUpgradeProfile: { upgradeChannel: 'patch', nodeOSUpgradeChannel: 'NodeImage' }
    // Without a policy engine, the manifests' network policies would be accepted and ignored.
    networkProfile: {
      networkPlugin: 'azure'
      networkPluginMode: 'overlay'
      networkDataplane: 'cilium'
      networkPolicy: 'cilium'
    }
    agentPoolProfiles: [
      {
        name: 'silos'
        mode: 'System'
        osType: 'Linux'
        vmSize: nodeSize
        enableAutoScaling: true
        count: minNodes
        minCount: minNodes
        maxCount: max(minNodes, maxNodes)
      }
    ]
  }
}

resource identity 'Microsoft.ManagedIdentity/userAssignedIdentities@2024-11-30' = {
  name: name
  location: location

  resource federation 'federatedIdentityCredentials' = {
    name: 'kubernetes'
    properties: {
      issuer: cluster.properties.oidcIssuerProfile.issuerURL
      subject: 'system:serviceaccount:${namespace}:${serviceAccount}'
      audiences: ['api://AzureADTokenExchange']
    }
  }
}

resource storageAccess 'Microsoft.Authorization/roleAssignments@2022-04-01' = [
  for role in storageRoles: {
    name: guid(storage.id, identity.id, role)
    scope: storage
    properties: {
      principalId: identity.properties.principalId
      principalType: 'ServicePrincipal'
      roleDefinitionId: subscriptionResourceId('Microsoft.Authorization/roleDefinitions', role)
    }
  }
]

resource pullAccess 'Microsoft.Authorization/roleAssignments@2022-04-01' = {
  name: guid(registry.id, cluster.id, pullRole)
  scope: registry
  properties: {
    principalId: cluster.properties.identityProfile.kubeletidentity.objectId
    principalType: 'ServicePrincipal'
    roleDefinitionId: subscriptionResourceId('Microsoft.Authorization/roleDefinitions', pullRole)
  }
}

output storageUrl string = storage.properties.primaryEndpoints.blob
output clientId string = identity.properties.clientId
output registryName string = registry.name
output image string = '${registry.properties.loginServer}/musim'

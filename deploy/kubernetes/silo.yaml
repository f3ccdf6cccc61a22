# There is no Service: silos and clients find each pod's address in the membership table.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: musim-silo
spec:
  replicas: 3
  minReadySeconds: 10
  strategy:
    # A silo fills most of a node, so a surge would wait for a new one.
    rollingUpdate: {maxUnavailable: 1, maxSurge: 0}
  selector:
    matchLabels: {app.kubernetes.io/name: musim-silo}
  template:
    metadata:
      labels:
        app.kubernetes.io/name: musim-silo
        azure.workload.identity/use: "true"
    spec:
      serviceAccountName: musim
      # A service named musim would otherwise set MUSIM_PORT.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654
        seccompProfile: {type: RuntimeDefault}
      # A silo drains within 25 s.
      terminationGracePeriodSeconds: 40
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: musim-silo}
      containers:
        - name: silo
          image: musim
          envFrom:
            - configMapRef: {name: musim}
          env:
            - name: MUSIM_ADDRESS
              valueFrom: {fieldRef: {fieldPath: status.podIP}}
            - name: MUSIM_NAME
              valueFrom: {fieldRef: {fieldPath: metadata.name}}
            - {name: MUSIM_PORT, value: "11111"}
            - {name: MUSIM_GATEWAY_PORT, value: "30000"}
            - {name: MUSIM_HEALTH_PORT, value: "8080"}
          ports:
            - {name: silo, containerPort: 11111}
            - {name: gateway, containerPort: 30000}
            - {name: health, containerPort: 8080}
          startupProbe:
            httpGet: {path: /readyz, port: health}
            periodSeconds: 3
            timeoutSeconds: 3
            failureThreshold: 100
          livenessProbe:
            httpGet: {path: /healthz, port: health}
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: health}
            periodSeconds: 10
            timeoutSeconds: 5
          resources:
            # No CPU limit: a throttled silo misses its peers' probes and is voted out.
            requests: {cpu: 2500m, memory: 6Gi}
            limits: {memory: 6Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tls, mountPath: /etc/musim/tls, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tls
          secret: {secretName: musim-silo-tls, defaultMode: 288} # 0440
        - {name: tmp, emptyDir: {}}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: musim-silo
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: {app.kubernetes.io/name: musim-silo}

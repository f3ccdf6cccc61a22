# A place to run the musim command from, since only pods can reach the silos.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: musim-client
spec:
  replicas: 1
  selector:
    matchLabels: {app.kubernetes.io/name: musim-client}
  template:
    metadata:
      labels:
        app.kubernetes.io/name: musim-client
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
      # As process 1, sleep ignores SIGTERM.
      terminationGracePeriodSeconds: 1
      containers:
        - name: client
          image: musim
          command: [sleep, infinity]
          envFrom:
            - configMapRef: {name: musim}
          resources:
            requests: {cpu: 100m, memory: 512Mi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tls, mountPath: /etc/musim/tls, readOnly: true}
            - {name: tmp, mountPath: /tmp}
            - {name: work, mountPath: /work}
      volumes:
        - name: tls
          secret: {secretName: musim-client-tls, defaultMode: 288} # 0440
        - {name: tmp, emptyDir: {}}
        - {name: work, emptyDir: {}}

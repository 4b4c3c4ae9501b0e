# Checked against the Kubernetes API's schema, but not run on a live cluster.

# Empty until the coordinator has made its certificate and tokens; the workers wait for it.
# docs/operations.md has the command that fills it.
apiVersion: v1
kind: Secret
metadata:
  name: birook-worker
type: Opaque
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: birook-worker
spec:
  replicas: 4
  selector:
    matchLabels: &labels {app.kubernetes.io/name: birook, app.kubernetes.io/component: worker}
  template:
    metadata:
      labels: *labels
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        # A worker opens no port and needs no probe: the coordinator takes back the work of a silent one.
        - name: worker
          image: birook
          args: [worker, --access=/access/worker.json, --threads=$(THREADS)]
          env:
            - name: THREADS
              valueFrom:
                resourceFieldRef: {resource: requests.cpu}
          resources:
            requests: {cpu: "4", memory: 128Mi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: access, mountPath: /access, readOnly: true}
      volumes:
        - name: access
          secret: {secretName: birook-worker, defaultMode: 288} # 0440

# Checked against the Kubernetes API's schema, but not run on a live cluster.
apiVersion: v1
kind: Service
metadata:
  name: birook-coordinator
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: birook, app.kubernetes.io/component: coordinator}
  ports:
    - {name: grpc, port: 7421}
    - {name: http, port: 7422}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: birook-coordinator
spec:
  # A cluster has exactly one coordinator.
  replicas: 1
  serviceName: birook-coordinator
  selector:
    matchLabels: &labels {app.kubernetes.io/name: birook, app.kubernetes.io/component: coordinator}
  template:
    metadata:
      labels: *labels
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 65532
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: coordinator
          image: birook
          args: [coordinator, --advertise=birook-coordinator, "--http=0.0.0.0:7422", --no-link]
          ports:
            - {name: grpc, containerPort: 7421}
            - {name: http, containerPort: 7422}
          # The kubelet's gRPC probe cannot speak TLS.
          startupProbe:
            httpGet: &health {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 150
          readinessProbe:
            httpGet: *health
            timeoutSeconds: 10
          # Patient, because deleting a large job keeps the store busy.
          livenessProbe:
            httpGet: *health
            periodSeconds: 30
            timeoutSeconds: 20
            failureThreshold: 10
          resources:
            requests: {cpu: "1", memory: 256Mi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: tmp, emptyDir: {}}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 10Gi}

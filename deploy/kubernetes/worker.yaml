# Workers for a Kafka and an InfluxDB that you already run. Set the image, then:
#   kubectl create configmap moortwin-site --from-file=site.toml
#   kubectl create secret generic moortwin --from-env-file=secrets.env    # MOORTWIN_INFLUX_TOKEN=... and so on
#   kubectl apply -f deploy/kubernetes
apiVersion: apps/v1
kind: Deployment
metadata:
  name: moortwin
  labels: &labels
    app.kubernetes.io/name: moortwin
spec:
  replicas: 2
  # An older release cannot read a newer one's checkpoints, so the two must not run together. Records wait in Kafka.
  strategy:
    type: Recreate
  selector:
    matchLabels: *labels
  template:
    metadata:
      labels: *labels
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9480"
    spec:
      terminationGracePeriodSeconds: 90
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: *labels
      containers:
        - name: worker
          image: moortwin:0.1.0
          # The kubelet probes the pod's address, so loopback will not do here.
          args: [serve, /etc/moortwin/site.toml, --state, state, --listen, "0.0.0.0:9480"]
          envFrom:
            - secretRef:
                name: moortwin
          ports:
            - name: health
              containerPort: 9480
          startupProbe:
            httpGet: { path: /healthz, port: health }
            periodSeconds: 5
            timeoutSeconds: 5
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /healthz, port: health }
            periodSeconds: 30
            timeoutSeconds: 10
          readinessProbe:
            httpGet: { path: /readyz, port: health }
            timeoutSeconds: 5
          # For up to 100 floaters of six lines, which one worker must be able to carry if the other fails.
          resources:
            requests: { cpu: "1", memory: 3Gi }
            limits: { memory: 4Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - { name: site, mountPath: /etc/moortwin, readOnly: true }
            - { name: state, mountPath: /var/lib/moortwin }
            - { name: scratch, mountPath: /tmp }
      volumes:
        - name: site
          configMap:
            name: moortwin-site
        # A new pod takes its floaters' history from the checkpoint topic.
        - name: state
          emptyDir: {}
        - name: scratch
          emptyDir: {}

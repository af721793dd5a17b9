apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: moortwin
spec:
  maxUnavailable: 1
  # A worker that waits for InfluxDB is not ready, and must not block the draining of a node for that.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: moortwin

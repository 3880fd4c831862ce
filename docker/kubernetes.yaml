# testpaths on Kubernetes. It is checked against the schema, and has not been run on a cluster.
# Push the image to your registry and name it below. Then: kubectl apply -f docker/kubernetes.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: testpaths
  labels:
    app.kubernetes.io/name: testpaths
spec:
  # No `replicas`: the autoscaler owns that number.
  selector:
    matchLabels:
      app.kubernetes.io/name: testpaths
  strategy:
    type: RollingUpdate
    rollingUpdate:
      maxSurge: 1
      maxUnavailable: 0
  template:
    metadata:
      labels:
        app.kubernetes.io/name: testpaths
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8080"
    spec:
      automountServiceAccountToken: false
      # The Service below would otherwise add variables named TESTPATHS_*, like the settings.
      enableServiceLinks: false
      # The shutdown delay, and TESTPATHS_TIMEOUT (60 s) twice: once in the queue and once at work.
      terminationGracePeriodSeconds: 130
      securityContext:
        runAsNonRoot: true
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: testpaths
          image: testpaths:0.3.0
          ports:
            - name: http
              containerPort: 8080
          env:
            # Fixed rather than the node's cores, since the memory limit depends on it.
            - name: TESTPATHS_WORKERS
              value: "2"
            # Time for every node to drop the pod from the Service.
            - name: TESTPATHS_SHUTDOWN_DELAY
              value: "5"
            # kubectl create secret generic testpaths --from-literal=token=…
            - name: TESTPATHS_TOKEN
              valueFrom:
                secretKeyRef:
                  name: testpaths
                  key: token
                  optional: true
          # Memory: 2 GiB for each worker, and 512 MiB for the rest.
          resources:
            requests:
              cpu: "1"
              memory: 4608Mi
            limits:
              cpu: "2"
              memory: 4608Mi
          livenessProbe:
            httpGet:
              path: /health
              port: http
            periodSeconds: 10
            timeoutSeconds: 3
          readinessProbe:
            httpGet:
              path: /ready
              port: http
            periodSeconds: 2
            timeoutSeconds: 2
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
---
apiVersion: v1
kind: Service
metadata:
  name: testpaths
  labels:
    app.kubernetes.io/name: testpaths
spec:
  selector:
    app.kubernetes.io/name: testpaths
  ports:
    - name: http
      port: 80
      targetPort: http
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: testpaths
  labels:
    app.kubernetes.io/name: testpaths
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: testpaths
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target:
          type: Utilization
          averageUtilization: 80
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: testpaths
  labels:
    app.kubernetes.io/name: testpaths
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: testpaths
